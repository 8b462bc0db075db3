#include "lab/job.hpp"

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

Job::Job(Computer& computer, const GuestProgram& program, JobRequest request)
    : computer_(computer), program_(program), processors_(request.processors) {
    checkProcessors(processors_, computer.settings);
    umax::Environment& environment = processes_->environment = std::move(request.environment);
    for (auto* file : {&environment.input, &environment.output, &environment.error})
        if (!*file)
            *file = std::make_shared<umax::TextFile>();
    processes_->name = program.name;
    runtime_ = program.code->load(computer, processes_, request);
    atStart_ = activity(processes_->startedAt);
    state_.spinChecks = {computer.machine.time, processes_->startedAt};
    noteSpan();
}

Activity Job::activity(Clock until) const {
    const hardware::Machine& machine = computer_.machine;
    const umax::Scheduler& scheduler = computer_.system.scheduler();
    Activity result{until, {}, machine.bus.counters};
    for (unsigned n = 0; n < machine.cpuCount(); ++n) {
        const hardware::Processor& processor = machine.processor(n);
        const WaitTimes times = runtime_->waitsOn(n);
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

void Job::noteSpan() {
    const Runtime::Span span = runtime_->span();
    if (span.start && !state_.atProgramStart)
        state_.atProgramStart = activity(*span.start);
    if (span.stop && !state_.atProgramStop)
        state_.atProgramStop = activity(*span.stop);
}

void Job::update() {
    if (state_.outcome)
        return;
    runtime_->update();
    noteSpan();
    if (std::vector<Finding> stuck = runtime_->deadlock(); !stuck.empty())
        concludeWith(Outcome::Deadlock, std::move(stuck));
    else if (processes_->hostFailures >= umax::mostHostFailures)
        conclude(Outcome::BadFile);
    else if (processes_->finished() && processes_->status == 0)
        conclude(Outcome::Done);
    else if (processes_->finished())
        concludeWith(Outcome::Failure, runtime_->explainExit());
    else if (computer_.machine.now() >= nextUpdate())
        checkSpinning();
}

Clock Job::nextUpdate() const {
    return state_.spinsForGood ? std::numeric_limits<Clock>::max() : state_.spinChecks.dueAt();
}

// An interpreter's stores may be those of an endless program, which is no deadlock.
void Job::checkSpinning() {
    state_.spinsForGood =
        computer_.system.spinsForGood(*processes_, {.steps = state_.spinChecks.steps(processors_),
                                                    .allowsStores = !runtime_->code().interpreter});
    state_.spinChecks.moveBeyond(computer_.machine.now());
}

// Text that was lost matters more than how the program ended.
void Job::conclude(Outcome outcome, std::string report) {
    processes_->environment.output->finish(outcome == Outcome::Done);
    const std::string problem = fileProblem();
    state_.outcome = problem.empty() ? outcome : Outcome::BadFile;
    state_.report = problem.empty() ? std::move(report) : problem + "\n";
}

void Job::concludeWith(Outcome outcome, std::vector<Finding> findings) {
    conclude(outcome, reportOf(findings, runtime_->program));
    if (state_.outcome == outcome)
        state_.findings = std::move(findings);
}

// A few messages that standard error did not take are no cause to fail.
std::string Job::fileProblem() const {
    const umax::Environment& files = processes_->environment;
    for (const auto& file : {files.output, files.input})
        if (!file->problem.empty())
            return file->problem;
    return processes_->hostFailures >= umax::mostHostFailures ? files.error->problem : "";
}

bool Job::awaitsInput() const {
    return std::ranges::any_of(computer_.system.processes(), [&](const auto& entry) {
        const umax::Process& process = entry.second;
        return process.job == processes_ && process.state == umax::Process::State::Waiting &&
               process.waitsToRead;
    });
}

std::vector<Finding> Job::spinningProcesses() const {
    std::vector<Finding> findings{
        {Finding::Kind::Summary,
         "deadlock: every running process is in a loop that nothing will end"}};
    for (const auto& [id, process] : computer_.system.processes()) {
        const bool running = process.state == umax::Process::State::Running;
        if (process.job != processes_ || (!running && process.state != umax::Process::State::Ready))
            continue;
        const std::uint32_t pc =
            (running ? computer_.machine.cpu(process.cpu).registers : process.registers)
                .r[ns32000::Pc];
        const std::optional<Site> site = runtime_->code().siteOf(pc);
        const bool hasLine = site && runtime_->program.lines.lineAt(*site);
        const std::string cpu =
            running ? fmt::format(" on CPU {}", process.cpu) : ", between its turns on a CPU,";
        findings.push_back({Finding::Kind::Spinning,
                            fmt::format("{}process {}{} spins at {:#x} ({})",
                                        hasLine ? "" : processes_->name + ": ", id, cpu, pc,
                                        processes_->executable.describeAddress(pc)),
                            site});
    }
    return findings;
}

std::string Job::spinningReport() const {
    return reportOf(spinningProcesses(), runtime_->program);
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
    result.tasks() = runtime_->counters();
    return result;
}

RunResult Job::result() const {
    const umax::Environment& environment = processes_->environment;
    return {
        state_.outcome.value(),      statistics(),   state_.report, keptText(environment.output),
        keptText(environment.error), state_.findings};
}

Job::State Job::save() const {
    State state = state_;
    state.runtime = runtime_->save();
    return state;
}

void Job::restore(const State& state) {
    runtime_->restore(state.runtime);
    state_ = state;
    state_.runtime = {};
}

} // namespace multimax::lab
