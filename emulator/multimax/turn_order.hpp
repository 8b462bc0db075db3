#pragma once

#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace multimax::hardware {

// A turn orders instructions: the starting clock, with the CPU's number in the low bits.
using Turn = std::uint64_t;

constexpr Turn turnAt(Clock clock, unsigned cpu = 0) {
    return clock * mostCpus + cpu;
}
constexpr Clock clockOf(Turn turn) {
    return turn / mostCpus;
}
constexpr unsigned cpuOf(Turn turn) {
    return turn % mostCpus;
}

// Each CPU's next turn, in a tournament of two rounds. It is played without branching, and costs
// the same for any number of CPUs.
class TurnOrder {
public:
    static constexpr Turn never = Turn{1} << 61;

    TurnOrder() { clear(); }

    void clear() {
        keys_.fill(both(never));
        leaders_.fill(both(never));
    }

    // Does nothing if the CPU has an earlier turn.
    [[gnu::always_inline]] void enter(std::size_t cpu, Turn turn) {
        const Pair key = greater(both(turn), neverIn[1 - cpu % 2]);
        keys_[cpu / 2] = lesser(key, keys_[cpu / 2]);
        leaders_[cpu / cpusInGroup] = lesser(key, leaders_[cpu / cpusInGroup]);
    }

    [[gnu::always_inline]] void withdraw(std::size_t cpu) {
        keys_[cpu / 2] = greater(keys_[cpu / 2], neverIn[cpu % 2]);
        leaders_[cpu / cpusInGroup] =
            leastOf<cpusInGroup / 2>(&keys_[cpu / cpusInGroup * (cpusInGroup / 2)]);
    }

    [[gnu::always_inline]] Turn first() const {
        const Pair least = leastOf<groups>(leaders_.data());
        return std::bit_cast<Turn>(std::min(least[0], least[1])) - bias;
    }

private:
    // Positive reals are ordered as their bits are, and every host can take the lesser of two
    // pairs of them at once, which is not so of 64-bit integers. Pairs are only ever stored whole,
    // since loading one just after a store to half of it stalls the host.
    using Pair = double __attribute__((vector_size(2 * sizeof(double))));
    static constexpr Turn bias = Turn{1} << 61; // keeps them normal
    static constexpr double neverKey = std::bit_cast<double>(never + bias);
    static constexpr std::array<Pair, 2> neverIn = {Pair{neverKey, 0}, Pair{0, neverKey}};
    static constexpr unsigned cpusInGroup = 16;
    static constexpr unsigned groups = mostCpus / cpusInGroup;

    static Pair both(Turn turn) {
        const auto key = std::bit_cast<double>(turn + bias);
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
