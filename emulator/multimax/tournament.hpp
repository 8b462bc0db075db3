#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace multimax::hardware {

// The least of a fixed number of keys, kept up to date in logarithmic time.
class Tournament {
public:
    static constexpr std::uint64_t absent = UINT64_MAX;

    explicit Tournament(unsigned players)
        : leaves_(std::bit_ceil(players)), nodes_(2 * std::size_t{leaves_}, absent) {}

    std::uint64_t least() const { return nodes_[1]; }

    void set(unsigned player, std::uint64_t key) {
        unsigned node = leaves_ + player;
        for (nodes_[node] = key; node > 1; nodes_[node /= 2] = key)
            key = std::min(key, nodes_[node ^ 1]);
    }

private:
    unsigned leaves_;
    std::vector<std::uint64_t> nodes_;
};

} // namespace multimax::hardware
