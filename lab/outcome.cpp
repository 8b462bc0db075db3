#include "lab/outcome.hpp"

#include "support/errors.hpp"

#include <fmt/core.h>

#include <array>

namespace multimax::lab {

std::string_view nameOf(Outcome outcome) {
    constexpr std::array names = {"done",     "bad-file", "failure",
                                  "deadlock", "max-time", "interrupted"};
    return names.at(static_cast<std::size_t>(outcome));
}

ExitStatus statusOf(Outcome outcome) {
    constexpr std::array statuses = {ExitStatus::Done,      ExitStatus::BadUsage,
                                     ExitStatus::Failure,   ExitStatus::Deadlock,
                                     ExitStatus::TimeLimit, ExitStatus::Interrupted};
    return statuses.at(static_cast<std::size_t>(outcome));
}

void checkTimeLimit(std::optional<double> maxSeconds) {
    const double seconds = maxSeconds.value_or(longestRunSeconds);
    if (!(seconds > 0 && seconds <= longestRunSeconds))
        throw InputError(
            fmt::format("the time limit must be above 0 and at most {} seconds, not {}",
                        longestRunSeconds, seconds));
}

TimeLimit::TimeLimit(const hardware::Machine& machine, std::optional<double> maxSeconds)
    : machine_(machine), maxSeconds_(maxSeconds) {
    checkTimeLimit(maxSeconds);
    deadline_ = machine.now() + machine.time.clocksIn(maxSeconds.value_or(longestRunSeconds) * 1e6);
}

std::optional<Outcome>
TimeLimit::advance(hardware::Clock until,
                   const std::function<Progress(hardware::Clock)>& runTo) const {
    for (;;) {
        const Progress progress = runTo(std::min(until, deadline_));
        if (progress.over)
            return std::nullopt;
        if (reached())
            return Outcome::TimeLimit;
        if (progress.spinsForGood && !maxSeconds_)
            return Outcome::Deadlock;
        if (progress.allAsleep && maxSeconds_)
            until = deadline_;
        if (progress.handsBack || machine_.now() >= until)
            return std::nullopt;
    }
}

std::string TimeLimit::report() const {
    return fmt::format("stopped at the time limit of {} simulated seconds\n",
                       maxSeconds_.value_or(longestRunSeconds));
}

} // namespace multimax::lab
