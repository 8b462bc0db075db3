#pragma once

#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace multimax::hardware {

// The bus cycles in which one resource is taken. CPUs execute whole instructions, so their
// requests arrive slightly out of order; a calendar lets a late one use an earlier gap.
class Calendar {
public:
    // Each access takes `length` cycles in a row, at most 16.
    explicit Calendar(unsigned length = 1)
        : run_((std::uint64_t{1} << length) - 1), length_(length) {
        for (unsigned step = 0, checked = 1; checked < length; checked *= 2)
            steps_[step++] = static_cast<std::uint8_t>(std::min(checked, length - checked));
    }

    // Takes the first free cycles from `earliest` on, and returns the first of them. Whether a
    // cycle is free is too random to branch on, so a word of them is examined at once.
    template <bool Single = false>
    BusCycle reserve(BusCycle earliest) {
        std::uint64_t& word = ring_[earliest / 64 % words];
        const std::uint64_t free = ~word >> earliest % 64;
        const std::uint64_t starts = Single ? free : startsOfRuns(free);
        if (starts == 0 || earliest >= cleanUntil_) [[unlikely]]
            return reserveAcrossWords(earliest, length_);
        const BusCycle cycle = earliest + std::countr_zero(starts);
        word |= (Single ? 1 : run_) << cycle % 64;
        return cycle;
    }

    BusCycle reserveTwice(BusCycle earliest) { return reserveAcrossWords(earliest, 2 * length_); }

private:
    // A ring of one bit a cycle, far longer than any queue of requests.
    static constexpr std::size_t words = 512;
    static constexpr BusCycle cleanedAtOnce = 64 * words / 8;

    std::uint64_t startsOfRuns(std::uint64_t free) const {
        free &= free >> steps_[0];
        free &= free >> steps_[1];
        if (length_ > 4) [[unlikely]] {
            free &= free >> steps_[2];
            free &= free >> steps_[3];
        }
        return free;
    }

    [[gnu::noinline]] BusCycle reserveAcrossWords(BusCycle earliest, unsigned length) {
        for (BusCycle cycle = earliest;; cycle += 64 - length + 1) {
            if (cycle + 128 > cleanUntil_)
                cleanAhead(cycle + 128);
            const unsigned offset = cycle % 64;
            std::uint64_t& first = ring_[cycle / 64 % words];
            std::uint64_t& second = ring_[(cycle / 64 + 1) % words];
            std::uint64_t starts = startsOfRuns(~(first >> offset | second << 1 << (63 - offset)));
            starts &= starts >> (length - length_);
            if (starts == 0)
                continue;
            const std::uint64_t run = ((std::uint64_t{1} << length) - 1)
                                      << std::countr_zero(starts);
            first |= run << offset;
            second |= run >> 1 >> (63 - offset);
            return cycle + std::countr_zero(starts);
        }
    }

    void cleanAhead(BusCycle cycle) {
        const BusCycle until = (cycle / cleanedAtOnce + 1) * cleanedAtOnce;
        const BusCycle stale = std::min<BusCycle>((until - cleanUntil_) / 64, words);
        for (BusCycle word = until / 64 - stale; word < until / 64; ++word)
            ring_[word % words] = 0;
        cleanUntil_ = until;
    }

    std::uint64_t run_;
    unsigned length_;
    std::array<std::uint8_t, 4> steps_{}; // shifts that double the run examined, up to the length
    BusCycle cleanUntil_ = 0;
    std::array<std::uint64_t, words> ring_{};
};

} // namespace multimax::hardware
