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
    // the first. Whether a cycle is free is too random to branch on, so a word is examined at once.
    BusCycle reserve(BusCycle earliest, unsigned length = 1) {
        std::uint64_t& word = ring_[earliest / 64 % words];
        const std::uint64_t starts = startsOfRuns(~word >> earliest % 64, length);
        if (starts == 0 || earliest >= cleanUntil_) [[unlikely]]
            return reserveAcrossWords(earliest, length);
        const BusCycle cycle = earliest + std::countr_zero(starts);
        word |= ones(length) << cycle % 64;
        return cycle;
    }

private:
    // A ring of one bit a cycle, far longer than any queue of requests.
    static constexpr std::size_t words = 512;
    static constexpr BusCycle cleanedAtOnce = 64 * words / 8;

    static std::uint64_t ones(unsigned count) { return (std::uint64_t{1} << count) - 1; }

    static std::uint64_t startsOfRuns(std::uint64_t bits, unsigned length) {
        for (unsigned checked = 1; checked < length; checked *= 2)
            bits &= bits >> std::min(checked, length - checked);
        return bits;
    }

    [[gnu::noinline]] BusCycle reserveAcrossWords(BusCycle earliest, unsigned length) {
        for (BusCycle cycle = earliest;; cycle += 64 - length + 1) {
            if (cycle + 128 > cleanUntil_)
                cleanAhead(cycle + 128);
            const unsigned offset = cycle % 64;
            std::uint64_t& first = ring_[cycle / 64 % words];
            std::uint64_t& second = ring_[(cycle / 64 + 1) % words];
            const std::uint64_t starts =
                startsOfRuns(~(first >> offset | second << 1 << (63 - offset)), length);
            if (starts == 0)
                continue;
            const std::uint64_t run = ones(length) << std::countr_zero(starts);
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

    BusCycle cleanUntil_ = 0;
    std::array<std::uint64_t, words> ring_{};
};

} // namespace multimax::hardware
