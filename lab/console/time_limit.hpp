#pragma once

#include "lab/run.hpp"

#include <fmt/core.h>

namespace multimax::lab::console {

// The clock at which a limit that starts now is reached. Throws InputError if it is out of range.
inline Clock deadlineOf(const hardware::Machine& machine, std::optional<double> maxSeconds) {
    RunRequest request;
    request.maxSeconds = maxSeconds;
    request.check();
    return machine.now() + machine.time.clocksIn(maxSeconds.value_or(longestRunSeconds) * 1e6);
}

inline std::string timeLimitReport(std::optional<double> maxSeconds) {
    return fmt::format("stopped at the time limit of {} simulated seconds\n",
                       maxSeconds.value_or(longestRunSeconds));
}

} // namespace multimax::lab::console
