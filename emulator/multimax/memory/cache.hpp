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
        : present_(settings.cacheKbytes != 0),
          lineShift_(static_cast<std::uint8_t>(std::countr_zero(settings.lineBytes))),
          slotMask_(std::max(settings.cacheKbytes * 1024 / settings.lineBytes, 1U) - 1),
          tags_(slotCount(), noLine) {}

    bool present() const { return present_; }
    std::uint32_t lineOf(PhysicalAddress address) const { return address >> lineShift_; }
    PhysicalAddress addressOf(std::uint32_t line) const { return line << lineShift_; }

    std::uint32_t slotCount() const { return slotMask_ + 1; }
    std::uint32_t slotOf(std::uint32_t line) const { return line & slotMask_; }
    Slot slot(std::uint32_t number) const {
        return {tags_[number], tags_[number] == noLine ? LineState::Invalid : stateIn(number)};
    }
    const std::vector<std::uint32_t>& lines() const { return tags_; } // by slot

    bool holds(std::uint32_t line) const { return tags_[slotOf(line)] == line; }
    LineState stateOf(std::uint32_t line) const {
        return holds(line) ? stateOfHeld(line) : LineState::Invalid;
    }
    LineState stateOfHeld(std::uint32_t line) const { return stateIn(slotOf(line)); }

    // Replaces whatever is in the line's slot.
    void set(std::uint32_t line, LineState state) {
        const std::uint32_t number = slotOf(line);
        tags_[number] = state == LineState::Invalid ? noLine : line;
        if (state > LineState::Valid && states_.empty()) [[unlikely]]
            states_.assign(slotCount(), LineState::Valid);
        if (state != LineState::Invalid && !states_.empty()) [[unlikely]]
            states_[number] = state;
    }

    std::size_t hostBytes() const { return tags_.size() * sizeof tags_[0] + states_.size(); }

private:
    LineState stateIn(std::uint32_t fullSlot) const {
        return states_.empty() ? LineState::Valid : states_[fullSlot];
    }

    bool present_;
    std::uint8_t lineShift_;
    std::uint32_t slotMask_;
    std::vector<std::uint32_t> tags_;
    // Empty while every line is Valid or Invalid, which the tags tell. That spares the host's
    // cache.
    std::vector<LineState> states_;
};

} // namespace multimax::hardware
