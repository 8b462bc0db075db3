#pragma once

#include "emulator/multimax/settings.hpp"
#include "emulator/ns32000/bus.hpp"

#include <bit>
#include <cmath>

namespace multimax::hardware {

using ns32000::Clock;
using ns32000::CpuSet;
using ns32000::PhysicalAddress;
using BusCycle = std::uint64_t;

[[gnu::always_inline]] inline void forEachCpu(CpuSet cpus, auto visit) {
    for (; cpus != 0; cpus &= cpus - 1)
        visit(static_cast<unsigned>(std::countr_zero(cpus)));
}

// Multiplies by a fraction and rounds up. A division would take the host several times as long.
// Exact as long as the number times the denominator fits in 64 bits.
class Ratio {
public:
    Ratio(std::uint64_t numerator, std::uint64_t denominator)
        : whole_(numerator / denominator),
          fraction_(
              static_cast<std::uint64_t>((Wide{numerator % denominator} << 64) / denominator)) {}

    std::uint64_t of(std::uint64_t number) const {
        return number * whole_ +
               static_cast<std::uint64_t>((Wide{number} * fraction_ + UINT64_MAX) >> 64);
    }

private:
    using Wide = __uint128_t;

    std::uint64_t whole_;
    std::uint64_t fraction_; // in units of 2^-64, rounded down
};

// Converts between the CPUs' clocks and the bus's cycles, each a whole number of picoseconds.
class TimeBase {
public:
    explicit TimeBase(const Settings& settings)
        : clockPs_(std::llround(1e6 / settings.megahertz)),
          cyclePs_(std::llround(settings.busCycleNs * 1e3)), cycles_(clockPs_, cyclePs_),
          clocks_(cyclePs_, clockPs_) {}

    // The first cycle or clock that begins no earlier than the given one.
    BusCycle cycleAt(Clock clock) const { return cycles_.of(clock); }
    Clock clockAt(BusCycle cycle) const { return clocks_.of(cycle); }

    Clock clocksIn(double microseconds) const {
        return std::llround(microseconds * 1e6 / static_cast<double>(clockPs_));
    }
    double microseconds(Clock clocks) const { return static_cast<double>(clocks * clockPs_) / 1e6; }
    std::uint64_t wholeMicroseconds(Clock clocks) const { return clocks * clockPs_ / 1'000'000; }

private:
    std::uint64_t clockPs_;
    std::uint64_t cyclePs_;
    Ratio cycles_;
    Ratio clocks_;
};

} // namespace multimax::hardware
