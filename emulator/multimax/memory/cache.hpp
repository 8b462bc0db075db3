#pragma once

#include "emulator/multimax/memory/coherence.hpp"
#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <bit>
#include <vector>

namespace multimax::hardware {

// One CPU's cache: direct mapped by physical address, for code and data alike (recalled). It keeps
// only tags and states: coherent caches give every read the last value written, so the emulator
// keeps that once, in SharedMemory. A line is known by its number, its address over its size.
class Cache {
public:
    static constexpr std::uint32_t noLine = UINT32_MAX;

    struct Slot {
        std::uint32_t line; // noLine if the state is Invalid
        LineState state;
    };

    explicit Cache(const Settings& settings)
        : present_(settings.cacheKbytes != 0), lineShift_(std::countr_zero(settings.lineBytes)),
          tags_(std::max(settings.cacheKbytes * 1024 / settings.lineBytes, 1U), noLine),
          states_(tags_.size()), slotMask_(static_cast<std::uint32_t>(tags_.size() - 1)) {}

    bool present() const { return present_; }
    std::uint32_t lineOf(PhysicalAddress address) const { return address >> lineShift_; }
    PhysicalAddress addressOf(std::uint32_t line) const { return line << lineShift_; }

    std::uint32_t slotCount() const { return slotMask_ + 1; }
    std::uint32_t slotOf(std::uint32_t line) const { return line & slotMask_; }
    Slot slot(std::uint32_t number) const { return {tags_[number], states_[number]}; }
    const std::vector<std::uint32_t>& lines() const { return tags_; } // by slot

    bool holds(std::uint32_t line) const { return tags_[slotOf(line)] == line; }
    LineState stateOf(std::uint32_t line) const {
        return holds(line) ? states_[slotOf(line)] : LineState::Invalid;
    }

    // Replaces whatever is in the line's slot.
    void set(std::uint32_t line, LineState state) {
        const std::uint32_t number = slotOf(line);
        tags_[number] = state == LineState::Invalid ? noLine : line;
        states_[number] = state;
    }

    std::size_t hostBytes() const { return slotCount() * (sizeof tags_[0] + sizeof states_[0]); }

private:
    bool present_;
    unsigned lineShift_;
    std::vector<std::uint32_t> tags_;
    std::vector<LineState> states_;
    std::uint32_t slotMask_;
};

} // namespace multimax::hardware
