#pragma once

#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace multimax::hardware {

// The CPUs that wait for a turn, by clock and then by number. Each clock in the near future has a
// slot with a bit for each CPU, so the cost of a turn does not grow with their number.
class TurnWheel {
public:
    struct Entry {
        Clock clock;
        unsigned cpu;
    };

    bool empty() const { return waiting_ == 0; }

    // Removes every CPU.
    void reset(Clock present) {
        for (std::uint64_t cpus = waiting_; cpus != 0; cpus &= cpus - 1)
            remove(std::countr_zero(cpus));
        present_ = present;
    }

    // A clock beyond the wheel's reach is entered earlier than it is, and must then be put back.
    void add(unsigned cpu, Clock clock) {
        const unsigned slot = std::clamp(clock, present_, present_ + reach) % slots;
        slotOf_[cpu] = static_cast<std::uint16_t>(slot);
        waiting_ |= bit(cpu);
        cpus_[slot] |= bit(cpu);
        occupied_[slot / 64] |= bit(slot);
    }

    void remove(unsigned cpu) {
        const unsigned slot = slotOf_[cpu];
        waiting_ &= ~bit(cpu);
        cpus_[slot] &= ~bit(cpu);
        occupied_[slot / 64] &= ~(cpus_[slot] == 0 ? bit(slot) : 0);
    }

    // The wheel must not be empty.
    Entry first() {
        std::uint64_t ahead = occupied_[present_ % slots / 64] >> present_ % 64;
        while (ahead == 0) {
            present_ = (present_ | 63) + 1;
            ahead = occupied_[present_ % slots / 64];
        }
        present_ += std::countr_zero(ahead);
        return {present_, static_cast<unsigned>(std::countr_zero(cpus_[present_ % slots]))};
    }

private:
    static constexpr unsigned slots = 512;
    static constexpr Clock reach = slots - 64; // so that no word of `occupied_` spans two laps

    static std::uint64_t bit(unsigned number) { return std::uint64_t{1} << number % 64; }

    Clock present_ = 0;
    std::uint64_t waiting_ = 0;
    std::array<std::uint64_t, slots / 64> occupied_{};
    std::array<std::uint16_t, mostCpus> slotOf_{};
    std::array<std::uint64_t, slots> cpus_{};
};

} // namespace multimax::hardware
