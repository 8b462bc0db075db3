#include "lab/run.hpp"

#include <chrono>

namespace multimax::lab {

void RunRequest::check() const {
    checkProcessors(processors, settings);
    checkTimeLimit(maxSeconds);
}

Run::Run(const GuestProgram& program, const RunRequest& request)
    : computer(request.settings, request.options), job(computer, program, request),
      limit_(computer.machine, request.maxSeconds) {}

bool Run::advanceTo(Clock limit) {
    if (job.outcome())
        return false;
    const auto began = std::chrono::steady_clock::now();
    pauseWanted_ = false;
    const std::optional<Outcome> imposed = limit_.advance(limit, [&](Clock until) {
        using Pause = umax::System::Pause;
        const Pause pause = computer.system.run(std::min(until, job.nextUpdate()));
        job.update();
        return Progress{.over = job.outcome().has_value(),
                        .handsBack =
                            pauseWanted_ || pause == Pause::Interrupted || pause == Pause::Blocked,
                        .allAsleep = pause == Pause::Stuck,
                        .spinsForGood = job.spinsForGood()};
    });
    if (imposed == Outcome::Deadlock)
        job.concludeAsSpinning();
    else if (imposed)
        job.conclude(*imposed, limit_.report());
    hostSeconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    return !job.outcome();
}

bool Run::advance(double microseconds) {
    return advanceTo(machine().now() + machine().time.clocksIn(microseconds));
}

void Run::pause() {
    pauseWanted_ = true;
    machine().requestStop();
}

Statistics Run::statistics() const {
    Statistics result = job.statistics();
    result.hostSeconds = hostSeconds_;
    return result;
}

RunResult Run::finish(const std::function<bool(const Run&)>& keepGoing) {
    // Short enough for a progress display, and for Ctrl-C, to seem immediate.
    constexpr double stepMicroseconds = 20'000;
    while (advance(stepMicroseconds))
        if (keepGoing && !keepGoing(*this))
            job.conclude(Outcome::Interrupted, "interrupted\n");
    RunResult result = job.result();
    result.statistics.hostSeconds = hostSeconds_;
    return result;
}

Run::Snapshot Run::save() {
    return {machine().save(), computer.system.save(), job.save()};
}

void Run::restore(const Snapshot& snapshot) {
    machine().restore(snapshot.machine);
    computer.system.restore(snapshot.system);
    job.restore(snapshot.job);
}

} // namespace multimax::lab
