#pragma once

#include "emulator/multimax/time_base.hpp"

namespace multimax::hardware {

// Orders instructions: by starting clock, and then by CPU, whose number is in the low bits.
using Timestamp = std::uint64_t;

inline constexpr Timestamp never = Timestamp{1} << 61;

constexpr Timestamp timestampOf(Clock clock, unsigned cpu = 0) {
    return clock * mostCpus + cpu;
}
constexpr Clock clockOf(Timestamp timestamp) {
    return timestamp / mostCpus;
}
constexpr unsigned cpuOf(Timestamp timestamp) {
    return timestamp % mostCpus;
}

} // namespace multimax::hardware
