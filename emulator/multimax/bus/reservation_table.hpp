#pragma once

#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <bit>
#include <vector>

namespace multimax::hardware {

// The bus cycles in which each of several resources can start an access. CPUs execute whole
// instructions, so their requests arrive slightly out of order; the table lets a late one use an
// earlier gap.
class ReservationTable {
public:
    // One resource's part: a ring of one bit a cycle, in a power of two of words.
    struct Ring {
        std::uint64_t* words;
        std::size_t size;

        std::uint64_t& word(BusCycle cycle) const { return words[cycle / 64 & (size - 1)]; }
        std::uint8_t* byte(BusCycle cycle) const {
            return reinterpret_cast<std::uint8_t*>(words) + (cycle / 8 & (8 * size - 1));
        }

        // Examines 64 cycles at once, since the host would mispredict a branch on each.
        [[gnu::always_inline]] BusCycle firstOpen(BusCycle earliest) const {
            std::uint64_t open = word(earliest) >> earliest % 64;
            while (open == 0) {
                earliest = (earliest | 63) + 1;
                open = word(earliest);
            }
            return earliest + std::countr_zero(open);
        }

        // For a resource whose accesses take one cycle. Returns the cycle taken.
        [[gnu::always_inline]] BusCycle take(BusCycle earliest) const {
            const BusCycle cycle = firstOpen(earliest);
            word(cycle) ^= std::uint64_t{1} << cycle % 64;
            return cycle;
        }

        // Closes a cycle for each bit of `cycles`, whose lowest stands for `first`.
        [[gnu::always_inline]] void close(BusCycle first, std::uint64_t cycles) const {
            const std::uint64_t here = cycles << first % 64;
            word(first) &= ~here;
            word(first + 64) &= ~std::rotl(cycles, static_cast<int>(first % 64)) | here;
        }
    };

    // The size of ring for requests that may come so many cycles after later ones. The
    // limit matters only where a CPU clock is over a hundred bus cycles.
    static constexpr std::size_t wordsFor(BusCycle lateness) {
        return std::bit_ceil(std::clamp(lateness, step, 64 * step)) * 4 / 64;
    }

    ReservationTable(unsigned resources, std::size_t words, bool offersWindows)
        : offersWindows_(offersWindows), words_(words), open_(resources * (words + gap)) {}

    // The size is given again, so that it can be a constant.
    Ring ring(unsigned resource, std::size_t words) {
        return {&open_[resource * (words + gap)], words};
    }

    static constexpr std::size_t bytesBetweenRings(std::size_t words) { return 8 * (words + gap); }

    std::size_t hostBytes() const { return open_.size() * sizeof open_[0]; }

    // Whether the 64 cycles from this one on can be used as a window: they are within reach, and
    // lie in a row in each ring.
    bool hasWindowAt(BusCycle cycle) const { return cycle - windowsFrom_ < step - 64; }

    // Makes sure that the rings stand for this cycle, and for a quarter of their length beyond.
    void reach(BusCycle cycle) {
        if (cycle >= reopenAt_) [[unlikely]]
            reopen(cycle);
    }

private:
    static constexpr BusCycle step = 16'384; // in which the rings are reopened
    static constexpr std::size_t gap = 8;    // keeps the rings apart in the host's cache

    void reopen(BusCycle cycle);

    bool offersWindows_;
    std::size_t words_;
    std::vector<std::uint64_t> open_;
    BusCycle windowsFrom_ = -step;
    BusCycle reopenAt_ = 0;
    BusCycle reopenedUntil_ = 0;
};

} // namespace multimax::hardware
