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
    // Takes the first `length` free cycles in a row, at most 32, from `earliest` on, and returns
    // the first. Whether a cycle is free is too random to branch on, so 64 are examined at once.
    BusCycle reserve(BusCycle earliest, unsigned length = 1) {
        for (BusCycle cycle = earliest;; cycle += 64 - length + 1) {
            if (cycle + 128 > cleanUntil_) [[unlikely]]
                cleanAhead(cycle + 128);
            const unsigned offset = cycle % 64;
            std::uint64_t& first = ring_[cycle / 64 % words];
            std::uint64_t& second = ring_[(cycle / 64 + 1) % words];
            std::uint64_t starts = ~(first >> offset | second << 1 << (63 - offset));
            for (unsigned checked = 1; checked < length; checked *= 2)
                starts &= starts >> std::min(checked, length - checked);
            if (starts == 0) [[unlikely]]
                continue;
            const int wait = std::countr_zero(starts);
            const std::uint64_t run = ((std::uint64_t{1} << length) - 1) << wait;
            first |= run << offset;
            second |= run >> 1 >> (63 - offset);
            return cycle + wait;
        }
    }

private:
    // A ring of one bit a cycle, far longer than any queue of requests.
    static constexpr std::size_t words = 512;
    static constexpr BusCycle cleanedAtOnce = 64 * words / 8;

    void cleanAhead(BusCycle cycle) {
        const BusCycle until = (cycle / cleanedAtOnce + 1) * cleanedAtOnce;
        const BusCycle stale = std::min<BusCycle>((until - cleanUntil_) / 64, words);
        for (BusCycle word = until / 64 - stale; word < until / 64; ++word)
            ring_[word % words] = 0;
        cleanUntil_ = until;
    }

    BusCycle cleanUntil_ = 0;
    std::array<std::uint64_t, words> ring_{};
};

} // namespace multimax::hardware
