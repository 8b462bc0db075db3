#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace multimax::gui::model {

// What has happened at each slot of each cache. Most slots are never used, and take no room.
class CacheHeat {
public:
    struct Cell {
        std::uint32_t hits = 0; // instructions and operands found there
        std::uint32_t misses = 0;
        std::uint32_t invalidations = 0;
        std::uint32_t lostLine = UINT32_MAX; // to an invalidation, until the slot is filled again

        bool used() const { return (hits | misses | invalidations) != 0; }
    };

    CacheHeat(unsigned cpus, std::uint32_t slots);

    std::uint32_t slots() const { return slots_; }

    Cell& change(unsigned cpu, std::uint32_t slot) {
        std::vector<Cell>& block = blocks_[cpu * blocksPerCache_ + slot / blockSlots];
        if (block.empty())
            block.resize(blockSlots);
        return block[slot % blockSlots];
    }
    Cell at(unsigned cpu, std::uint32_t slot) const;

    // Those that any cache has used, in order.
    std::vector<std::uint32_t> usedSlots() const;

    void clear();
    std::size_t bytes() const;

private:
    static constexpr std::uint32_t blockSlots = 32;

    std::uint32_t slots_;
    std::uint32_t blocksPerCache_;
    std::vector<std::vector<Cell>> blocks_;
};

} // namespace multimax::gui::model
