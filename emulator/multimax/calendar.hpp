#pragma once

#include "emulator/multimax/time_base.hpp"

#include <bit>
#include <vector>

namespace multimax::hardware {

// The bus cycles in which one resource is taken. CPUs execute whole instructions, so their
// requests arrive slightly out of order; a calendar lets a late one use an earlier gap.
class Calendar {
public:
    static constexpr unsigned longestRun = 32;

    // Takes the first `length` free cycles in a row from `earliest` on, and returns the first.
    BusCycle reserve(BusCycle earliest, unsigned length = 1) {
        const std::uint64_t run = (std::uint64_t{1} << length) - 1;
        for (BusCycle cycle = earliest;;) {
            const unsigned offset = cycle % 64;
            std::uint64_t& first = bits(cycle / 64);
            std::uint64_t* second = offset + length > 64 ? &bits(cycle / 64 + 1) : nullptr;
            const std::uint64_t taken =
                (first >> offset | (second != nullptr ? *second << (64 - offset) : 0)) & run;
            if (taken != 0) {
                cycle += std::bit_width(taken);
                continue;
            }
            first |= run << offset;
            if (second != nullptr)
                *second |= run >> (64 - offset);
            return cycle;
        }
    }

private:
    struct Block {
        std::uint64_t number = 0;
        std::uint64_t taken = 0;
    };

    // Blocks of 64 cycles are reused in a ring, far longer than any queue of requests.
    static constexpr std::size_t blocks = 512;

    std::uint64_t& bits(std::uint64_t number) {
        Block& block = ring_[number % blocks];
        if (block.number != number)
            block = {number, 0};
        return block.taken;
    }

    std::vector<Block> ring_ = std::vector<Block>(blocks);
};

} // namespace multimax::hardware
