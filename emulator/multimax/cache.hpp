#pragma once

#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

namespace multimax::hardware {

// One CPU's cache: direct mapped by physical address, for code and data alike (recalled). It
// keeps tags only, since a write-through cache that others invalidate always agrees with memory.
class Cache {
public:
    static constexpr std::uint32_t noLine = UINT32_MAX;

    explicit Cache(const Settings& settings)
        : present_(settings.cacheKbytes != 0), lineShift_(std::countr_zero(settings.lineBytes)),
          tags_(std::max(settings.cacheKbytes * 1024 / settings.lineBytes, 1U), noLine),
          indexMask_(static_cast<std::uint32_t>(tags_.size() - 1)) {}

    bool present() const { return present_; }
    std::uint32_t lineOf(PhysicalAddress address) const { return address >> lineShift_; }
    bool holds(std::uint32_t line) const { return tags_[line & indexMask_] == line; }

    // Returns the line that made room, or noLine.
    std::uint32_t fill(std::uint32_t line) { return std::exchange(tags_[line & indexMask_], line); }
    void drop(std::uint32_t line) { tags_[line & indexMask_] = noLine; }

    // By place in the cache.
    const std::vector<std::uint32_t>& lines() const { return tags_; }

private:
    bool present_;
    unsigned lineShift_;
    std::vector<std::uint32_t> tags_;
    std::uint32_t indexMask_;
};

} // namespace multimax::hardware
