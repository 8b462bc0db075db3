// When to look for a run in which everything spins, and how hard.
#pragma once

#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <bit>

namespace multimax::lab {

// The moments depend on simulated time alone, so a deadlock is found at the same one in every loop
// and tool. They thin out as the run goes on, and each time that its age doubles one of them looks
// for longer loops. So looking costs a small, fixed share of the host's time.
class SpinChecks {
public:
    SpinChecks() = default;
    SpinChecks(const hardware::TimeBase& time, hardware::Clock start)
        : start_(start), period_(time.clocksIn(periodMicroseconds)) {}

    hardware::Clock dueAt() const { return start_ + periods_ * period_; }

    // How many instructions of each thread the check that is due may follow.
    std::uint64_t steps(unsigned cpus) const {
        const std::uint64_t more = std::has_single_bit(periods_) ? 16 * periods_ * cpus : 0;
        return std::min(leastSteps + more, mostSteps);
    }

    void moveBeyond(hardware::Clock now) {
        while (dueAt() <= now)
            periods_ += std::max<std::uint64_t>(1, std::bit_floor(periods_) / checksInADoubling);
    }

private:
    static constexpr double periodMicroseconds = 20'000;
    static constexpr std::uint64_t checksInADoubling = 16, leastSteps = 256, mostSteps = 1 << 21;

    hardware::Clock start_ = 0;
    hardware::Clock period_ = 1;
    std::uint64_t periods_ = 1;
};

} // namespace multimax::lab
