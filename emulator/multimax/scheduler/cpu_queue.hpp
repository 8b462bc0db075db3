#pragma once

#include "emulator/multimax/scheduler/timestamp.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace multimax::hardware {

// A ReferenceQueue that costs the host the same for any number of CPUs, and has no branch to
// mispredict. It is a tournament tree of two levels: each group of 16 CPUs keeps its least
// timestamp, and first() takes the least of the groups.
class CpuQueue {
public:
    CpuQueue() { clear(); }

    void clear() {
        keys_.fill(both(never));
        leaders_.fill(both(never));
    }

    // Does nothing if the CPU has an earlier timestamp.
    [[gnu::always_inline]] void enter(std::size_t cpu, Timestamp timestamp) {
        const Pair key = greater(both(timestamp), neverIn[1 - cpu % 2]);
        keys_[cpu / 2] = lesser(key, keys_[cpu / 2]);
        leaders_[cpu / cpusInGroup] = lesser(key, leaders_[cpu / cpusInGroup]);
    }

    [[gnu::always_inline]] void withdraw(std::size_t cpu) {
        keys_[cpu / 2] = greater(keys_[cpu / 2], neverIn[cpu % 2]);
        leaders_[cpu / cpusInGroup] =
            leastOf<cpusInGroup / 2>(&keys_[cpu / cpusInGroup * (cpusInGroup / 2)]);
    }

    [[gnu::always_inline]] Timestamp first() const {
        const Pair least = leastOf<groups>(leaders_.data());
        return std::bit_cast<Timestamp>(std::min(least[0], least[1])) - bias;
    }

private:
    // Timestamps are compared as doubles with the same bits, which keeps their order, because every
    // host has a SIMD minimum for doubles and not all have one for 64-bit integers. Half of a pair
    // is changed by a minimum or maximum of the whole, as a narrower store would stall the next
    // load.
    using Pair = double __attribute__((vector_size(2 * sizeof(double))));
    static constexpr Timestamp bias = Timestamp{1} << 61; // keeps them clear of denormals
    static constexpr double neverKey = std::bit_cast<double>(never + bias);
    static constexpr std::array<Pair, 2> neverIn = {Pair{neverKey, 0}, Pair{0, neverKey}};
    static constexpr unsigned cpusInGroup = 16;
    static constexpr unsigned groups = mostCpus / cpusInGroup;

    static Pair both(Timestamp timestamp) {
        const auto key = std::bit_cast<double>(timestamp + bias);
        return Pair{key, key};
    }
    static Pair lesser(Pair a, Pair b) { return a < b ? a : b; }
    static Pair greater(Pair a, Pair b) { return a > b ? a : b; }

    template <unsigned Count>
    [[gnu::always_inline]] static Pair leastOf(const Pair* first) {
        if constexpr (Count == 1)
            return *first;
        else
            return lesser(leastOf<Count / 2>(first), leastOf<Count / 2>(first + Count / 2));
    }

    std::array<Pair, mostCpus / 2> keys_{};
    std::array<Pair, groups> leaders_{};
};

} // namespace multimax::hardware
