#pragma once

#include "emulator/multimax/settings.hpp"
#include "emulator/ns32000/bus.hpp"

#include <cmath>

namespace multimax::hardware {

using ns32000::Clock;
using ns32000::PhysicalAddress;
using BusCycle = std::uint64_t;

// Converts between the CPUs' clocks and the bus's cycles, each a whole number of picoseconds.
class TimeBase {
public:
    explicit TimeBase(const Settings& settings)
        : clockPs_(std::llround(1e6 / settings.megahertz)),
          cyclePs_(std::llround(settings.busCycleNs * 1e3)) {}

    // The first cycle or clock that begins no earlier than the given one.
    BusCycle cycleAt(Clock clock) const { return (clock * clockPs_ + cyclePs_ - 1) / cyclePs_; }
    Clock clockAt(BusCycle cycle) const { return (cycle * cyclePs_ + clockPs_ - 1) / clockPs_; }

    Clock clocksIn(double microseconds) const {
        return std::llround(microseconds * 1e6 / static_cast<double>(clockPs_));
    }
    double microseconds(Clock clocks) const { return static_cast<double>(clocks * clockPs_) / 1e6; }
    std::uint64_t wholeMicroseconds(Clock clocks) const { return clocks * clockPs_ / 1'000'000; }

private:
    std::uint64_t clockPs_;
    std::uint64_t cyclePs_;
};

} // namespace multimax::hardware
