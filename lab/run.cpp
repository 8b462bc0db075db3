#include "lab/run.hpp"

#include "roms/roms.hpp"
#include "support/errors.hpp"

#include <fmt/core.h>

#include <chrono>

namespace multimax::lab {
namespace {

using Pause = umax::System::Pause;

// Short enough for a progress display, and for Ctrl-C, to seem immediate.
constexpr double stepMicroseconds = 20'000;

RunRequest checked(RunRequest request) {
    request.check();
    umax::Environment& environment = request.environment;
    for (auto* file : {&environment.input, &environment.output, &environment.error})
        if (!*file)
            *file = std::make_shared<umax::TextFile>();
    return request;
}

std::string keptText(const std::shared_ptr<umax::File>& file) {
    const auto* kept = dynamic_cast<const umax::TextFile*>(file.get());
    return kept != nullptr ? kept->text : "";
}

} // namespace

void RunRequest::check() const {
    const unsigned cpus = settings.hardware.cpus;
    if (processors < 1 || processors > cpus)
        throw InputError(fmt::format("the number of processors must be from 1 to machine.cpus, "
                                     "which is {}, not {}",
                                     cpus, processors));
    const double seconds = maxSeconds.value_or(longestRunSeconds);
    if (!(seconds > 0 && seconds <= longestRunSeconds))
        throw InputError(
            fmt::format("the time limit must be above 0 and at most {} seconds, not {}",
                        longestRunSeconds, seconds));
}

std::string_view nameOf(Outcome outcome) {
    constexpr std::array names = {"done",     "bad-file", "failure",
                                  "deadlock", "max-time", "interrupted"};
    return names.at(static_cast<std::size_t>(outcome));
}

Run::Run(const GuestProgram& program, RunRequest request)
    : program_(program), request_(checked(std::move(request))),
      machine_(request_.settings.hardware, roms::bootRom(), request_.options),
      system_(machine_, request_.settings.umax) {
    job_->name = program.name;
    job_->environment = request_.environment;
    if (const joyce::Compilation* compilation = program.joyce()) {
        const kernel::Settings& settings = request_.settings.kernel;
        image_ = std::make_unique<JoyceImage>(
            request_.kernel ? *request_.kernel : kernel::image(settings), compilation->program);
        inspector_ = std::make_unique<Inspector>(machine_, *image_);
        job_->executable = image_->executable;
        job_->cpus = machine_.cpuCount();
        system_.start(job_, image_->arguments(request_.processors, settings, system_.freeBytes()));
    } else {
        job_->executable = std::get<Executable>(program.code);
        job_->cpus = request_.processors;
        system_.start(job_, {std::to_string(request_.processors)});
    }
    atStart_ = activity(job_->startedAt);
    if (!inspector_)
        atProgramStart_ = atStart_;
    deadline_ = job_->startedAt +
                machine_.time.clocksIn(request_.maxSeconds.value_or(longestRunSeconds) * 1e6);
}

Activity Run::activity(Clock until) const {
    Activity result{until, {}, machine_.bus.counters};
    for (unsigned n = 0; n < machine_.cpuCount(); ++n) {
        const hardware::Processor& processor = machine_.processor(n);
        const Inspector::CpuTimes times = inspector_ ? inspector_->times[n] : Inspector::CpuTimes{};
        result.cpus.push_back({processor.cpu.instructions, processor.cpu.hits,
                               processor.counters.misses, processor.counters.invalidations,
                               processor.counters.memoryClocks, processor.counters.busWaitClocks,
                               times.lockWait,
                               times.idle + system_.scheduler().idleClocks(n, until),
                               system_.scheduler().systemClocks(n)});
    }
    return result;
}

std::optional<KernelState> Run::kernelState() const {
    const auto master = system_.processes().find(job_->firstProcess);
    if (!inspector_ || master == system_.processes().end() || !master->second.space)
        return std::nullopt;
    return KernelState{program_.joyce()->program, *image_, *inspector_,
                       KernelMemory(machine_, *master->second.space, *image_)};
}

void Run::noteMilestones() {
    if (!inspector_)
        return;
    if (inspector_->startedAt && !atProgramStart_)
        atProgramStart_ = activity(*inspector_->startedAt);
    if (inspector_->stoppedAt && !atProgramStop_) {
        atProgramStop_ = activity(*inspector_->stoppedAt);
        // Read now, while the records are there to read.
        if (const KernelState state = kernelState().value();
            state.memory.variable("failure_message") != 0)
            failureContext_ = failureContext(state);
    }
    if (inspector_->deadlocked)
        conclude(Outcome::Deadlock, deadlockReport(kernelState().value()));
}

bool Run::advance(double microseconds) {
    const auto began = std::chrono::steady_clock::now();
    Clock limit = std::min(deadline_, machine_.now() + machine_.time.clocksIn(microseconds));
    while (!outcome_) {
        const Pause pause = system_.run(limit);
        noteMilestones();
        if (outcome_)
            break;
        if (pause == Pause::JobEnded)
            concludeEndedJob();
        else if (machine_.now() >= deadline_)
            conclude(Outcome::TimeLimit,
                     fmt::format("stopped at the time limit of {} simulated seconds\n",
                                 request_.maxSeconds.value_or(longestRunSeconds)));
        else if (pause == Pause::Stuck && request_.maxSeconds)
            limit = deadline_;
        else if (pause == Pause::Stuck)
            conclude(Outcome::Deadlock, spinningReport());
        else if (pause != Pause::Requested)
            break;
    }
    hostSeconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    return !outcome_;
}

void Run::conclude(Outcome outcome, std::string report) {
    outcome_ = outcome;
    report_ = std::move(report);
}

void Run::concludeEndedJob() {
    for (const auto& file : {job_->environment.output, job_->environment.input})
        if (!file->problem.empty())
            return conclude(Outcome::BadFile, file->problem + "\n");
    const std::uint32_t status = job_->status;
    if (status == 0)
        conclude(Outcome::Done);
    else if (inspector_)
        conclude(Outcome::Failure, failureContext_);
    else if (const std::uint32_t signal = status & 0xFF)
        conclude(Outcome::Failure, fmt::format("{}: ended by signal {}\n", job_->name, signal));
    else
        conclude(Outcome::Failure,
                 fmt::format("{}: exited with status {}\n", job_->name, status >> 8));
}

std::string Run::spinningReport() const {
    std::string report = "deadlock: every running process is in a loop that nothing will end\n";
    for (const auto& [id, process] : system_.processes()) {
        if (process.state != umax::Process::State::Running)
            continue;
        const std::uint32_t pc = machine_.processor(process.cpu).cpu.registers.r[ns32000::Pc];
        report += fmt::format("{}: process {} on CPU {} spins at {:#x} ({})\n", job_->name, id,
                              process.cpu, pc, job_->executable.describeAddress(pc));
    }
    return report;
}

Statistics Run::statistics() const {
    const Activity latest = activity(job_->finished() ? job_->endedAt : machine_.now());
    Statistics result(request_.settings);
    result.processors = request_.processors;
    result.whole = latest.since(atStart_);
    result.program = atProgramStart_ ? atProgramStop_.value_or(latest).since(*atProgramStart_)
                                     : latest.since(latest);
    result.joyce = inspector_ ? inspector_->counters : JoyceCounters{};
    result.hostSeconds = hostSeconds_;
    return result;
}

RunResult Run::finish(const std::function<bool(const Run&)>& keepGoing) {
    while (advance(stepMicroseconds))
        if (keepGoing && !keepGoing(*this))
            conclude(Outcome::Interrupted, "interrupted\n");
    return {outcome_.value(), statistics(), report_, keptText(job_->environment.output),
            keptText(job_->environment.error)};
}

} // namespace multimax::lab
