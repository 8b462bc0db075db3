#include "lab/run.hpp"

#include "support/errors.hpp"

#include <fmt/core.h>

#include <chrono>

namespace multimax::lab {

void RunRequest::check() const {
    checkProcessors(processors, settings);
    const double seconds = maxSeconds.value_or(longestRunSeconds);
    if (!(seconds > 0 && seconds <= longestRunSeconds))
        throw InputError(
            fmt::format("the time limit must be above 0 and at most {} seconds, not {}",
                        longestRunSeconds, seconds));
}

Run::Run(const GuestProgram& program, const RunRequest& request)
    : computer(request.settings, request.options), job(computer, program, request),
      maxSeconds_(request.maxSeconds) {
    request.check();
    deadline_ = job.processes().startedAt +
                machine().time.clocksIn(maxSeconds_.value_or(longestRunSeconds) * 1e6);
}

bool Run::advanceTo(Clock limit) {
    using Pause = umax::System::Pause;
    const auto began = std::chrono::steady_clock::now();
    for (pauseWanted_ = false; !job.outcome() && !pauseWanted_;) {
        const Pause pause = computer.system.run(std::min({limit, deadline_, job.nextUpdate()}));
        job.update();
        if (job.outcome())
            break;
        if (machine().now() >= deadline_)
            job.conclude(Outcome::TimeLimit,
                         fmt::format("stopped at the time limit of {} simulated seconds\n",
                                     maxSeconds_.value_or(longestRunSeconds)));
        else if (job.spinsForGood() && !maxSeconds_)
            job.conclude(Outcome::Deadlock, job.spinningReport());
        else if (pause == Pause::Stuck && maxSeconds_)
            limit = deadline_; // nothing can happen before then
        else if (pause == Pause::Interrupted || pause == Pause::Blocked ||
                 pause == Pause::JobEnded ||
                 (pause != Pause::Requested && machine().now() >= limit))
            break;
    }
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
