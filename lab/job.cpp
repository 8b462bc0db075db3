#include "lab/job.hpp"

#include "lab/reports.hpp"
#include "support/errors.hpp"

#include <fmt/core.h>

#include <limits>

namespace multimax::lab {
namespace {

std::string keptText(const std::shared_ptr<umax::File>& file) {
    const auto* kept = dynamic_cast<const umax::TextFile*>(file.get());
    return kept != nullptr ? kept->text : "";
}

} // namespace

void checkProcessors(unsigned processors, const Settings& settings) {
    if (processors < 1 || processors > settings.hardware.cpus)
        throw InputError(fmt::format("the number of processors must be from 1 to machine.cpus, "
                                     "which is {}, not {}",
                                     settings.hardware.cpus, processors));
}

std::string_view nameOf(Outcome outcome) {
    constexpr std::array names = {"done",     "bad-file", "failure",
                                  "deadlock", "max-time", "interrupted"};
    return names.at(static_cast<std::size_t>(outcome));
}

Job::Job(Computer& computer, const GuestProgram& program, JobRequest request)
    : computer_(computer), program_(program), processors_(request.processors) {
    checkProcessors(processors_, computer.settings);
    umax::Environment& environment = processes_->environment = std::move(request.environment);
    for (auto* file : {&environment.input, &environment.output, &environment.error})
        if (!*file)
            *file = std::make_shared<umax::TextFile>();
    processes_->name = program.name;

    umax::System& system = computer.system;
    if (const joyce::Compilation* compilation = program.joyce()) {
        const kernel::Settings& settings = computer.settings.kernel;
        image_ = std::make_unique<JoyceImage>(
            request.kernel ? *request.kernel : kernel::image(settings), compilation->program);
        processes_->executable = image_->executable;
        processes_->cpus = computer.machine.cpuCount();
        system.start(processes_,
                     image_->arguments(processors_, settings,
                                       request.memoryBytes.value_or(system.freeBytes())));
        state_.inspector.emplace(computer, *processes_, *image_).attach();
    } else {
        processes_->executable = std::get<Executable>(program.code);
        processes_->cpus = processors_;
        processes_->firstCpu =
            std::min(request.firstCpu, computer.machine.cpuCount() - processors_);
        system.start(processes_, {std::to_string(processors_)});
    }
    atStart_ = activity(processes_->startedAt);
    state_.spinChecks = {computer.machine.time, processes_->startedAt};
    if (!image_)
        state_.atProgramStart = atStart_;
}

Job::~Job() {
    computer_.machine.stopObserving(inspector());
}

Activity Job::activity(Clock until) const {
    const hardware::Machine& machine = computer_.machine;
    const umax::Scheduler& scheduler = computer_.system.scheduler();
    Activity result{until, {}, machine.bus.counters};
    for (unsigned n = 0; n < machine.cpuCount(); ++n) {
        const hardware::Processor& processor = machine.processor(n);
        const auto times = state_.inspector ? state_.inspector->times[n] : WaitTimer{};
        result.cpus.push_back({processor.cpu.instructions, processor.cpu.hits,
                               processor.counters.misses, processor.counters.invalidations,
                               processor.counters.memoryClocks, processor.counters.busWaitClocks,
                               times.lockWait, times.idle + scheduler.idleClocks(n, until),
                               scheduler.systemClocks(n), times.stalledWhileWaiting});
    }
    return result;
}

std::optional<Clock> Job::programStart() const {
    return state_.atProgramStart ? std::optional(state_.atProgramStart->clocks) : std::nullopt;
}

std::optional<KernelView> Job::kernel() const {
    const auto& all = computer_.system.processes();
    const auto master = all.find(processes_->firstProcess);
    if (!state_.inspector || master == all.end() ||
        master->second.state == umax::Process::State::Ended)
        return std::nullopt;
    return KernelView(program_.joyce()->program, *image_, *state_.inspector, master->second.space);
}

void Job::update() {
    if (state_.outcome)
        return;
    if (const Inspector* watcher = inspector()) {
        if (watcher->startedAt && !state_.atProgramStart)
            state_.atProgramStart = activity(*watcher->startedAt);
        if (watcher->stoppedAt && !state_.atProgramStop) {
            state_.atProgramStop = activity(*watcher->stoppedAt);
            // Read now, while the records are there to read.
            if (const auto view = kernel(); view && view->variable("failure_message") != 0)
                state_.failureContext = failureContext(*view);
        }
        if (watcher->deadlocked)
            if (const auto view = kernel())
                return conclude(Outcome::Deadlock, deadlockReport(*view));
    }
    if (processes_->hostFailures >= umax::mostHostFailures)
        conclude(Outcome::BadFile);
    else if (processes_->finished())
        concludeFromStatus();
    else if (computer_.machine.now() >= nextUpdate())
        checkSpinning();
}

Clock Job::nextUpdate() const {
    return state_.spinsForGood ? std::numeric_limits<Clock>::max() : state_.spinChecks.dueAt();
}

// An interpreter's stores may be those of an endless program, which is no deadlock.
void Job::checkSpinning() {
    state_.spinsForGood = computer_.system.spinsForGood(
        *processes_, {.steps = state_.spinChecks.steps(processors_), .allowsStores = !image_});
    state_.spinChecks.moveBeyond(computer_.machine.now());
}

// Text that was lost matters more than how the program ended.
void Job::conclude(Outcome outcome, std::string report) {
    processes_->environment.output->finish(outcome == Outcome::Done);
    const std::string problem = fileProblem();
    state_.outcome = problem.empty() ? outcome : Outcome::BadFile;
    state_.report = problem.empty() ? std::move(report) : problem + "\n";
}

// A few messages that standard error did not take are no cause to fail.
std::string Job::fileProblem() const {
    const umax::Environment& files = processes_->environment;
    for (const auto& file : {files.output, files.input})
        if (!file->problem.empty())
            return file->problem;
    return processes_->hostFailures >= umax::mostHostFailures ? files.error->problem : "";
}

void Job::concludeFromStatus() {
    const umax::Job& job = *processes_;
    if (job.status == 0)
        conclude(Outcome::Done);
    else if (image_)
        conclude(Outcome::Failure, state_.failureContext);
    else if (const std::uint32_t signal = job.status & 0xFF)
        conclude(Outcome::Failure, fmt::format("{}: ended by signal {}\n", job.name, signal));
    else
        conclude(Outcome::Failure,
                 fmt::format("{}: exited with status {}\n", job.name, job.status >> 8));
}

bool Job::awaitsInput() const {
    return std::ranges::any_of(computer_.system.processes(), [&](const auto& entry) {
        const umax::Process& process = entry.second;
        return process.job == processes_ && process.state == umax::Process::State::Waiting &&
               process.waitsToRead;
    });
}

std::string Job::spinningReport() const {
    std::string report = "deadlock: every running process is in a loop that nothing will end\n";
    for (const auto& [id, process] : computer_.system.processes()) {
        const bool running = process.state == umax::Process::State::Running;
        if (process.job != processes_ || (!running && process.state != umax::Process::State::Ready))
            continue;
        const std::uint32_t pc =
            (running ? computer_.machine.cpu(process.cpu).registers : process.registers)
                .r[ns32000::Pc];
        report += fmt::format("{}: process {}{} spins at {:#x} ({})\n", processes_->name, id,
                              running ? fmt::format(" on CPU {}", process.cpu)
                                      : ", between its turns on a CPU,",
                              pc, processes_->executable.describeAddress(pc));
    }
    return report;
}

Statistics Job::statistics() const {
    const Activity latest =
        activity(processes_->finished() ? processes_->endedAt : computer_.machine.now());
    Statistics result(computer_.settings);
    result.processors = processors_;
    result.whole = latest.since(atStart_);
    result.program = state_.atProgramStart
                         ? state_.atProgramStop.value_or(latest).since(*state_.atProgramStart)
                         : latest.since(latest);
    result.joyce = state_.inspector ? state_.inspector->counters : JoyceCounters{};
    return result;
}

RunResult Job::result() const {
    const umax::Environment& environment = processes_->environment;
    return {state_.outcome.value(), statistics(), state_.report, keptText(environment.output),
            keptText(environment.error)};
}

} // namespace multimax::lab
