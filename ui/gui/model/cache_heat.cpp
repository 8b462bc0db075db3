#include "ui/gui/model/cache_heat.hpp"

namespace multimax::gui::model {

CacheHeat::CacheHeat(unsigned cpus, std::uint32_t slots)
    : slots_(slots), blocksPerCache_((slots + blockSlots - 1) / blockSlots),
      blocks_(std::size_t{cpus} * blocksPerCache_) {}

CacheHeat::Cell CacheHeat::at(unsigned cpu, std::uint32_t slot) const {
    const std::vector<Cell>& block = blocks_[cpu * blocksPerCache_ + slot / blockSlots];
    return block.empty() ? Cell{} : block[slot % blockSlots];
}

std::vector<std::uint32_t> CacheHeat::usedSlots() const {
    std::vector<bool> used(slots_);
    for (std::size_t n = 0; n < blocks_.size(); ++n)
        for (std::size_t cell = 0; cell < blocks_[n].size(); ++cell)
            if (blocks_[n][cell].used())
                used[n % blocksPerCache_ * blockSlots + cell] = true;
    std::vector<std::uint32_t> slots;
    for (std::uint32_t slot = 0; slot < slots_; ++slot)
        if (used[slot])
            slots.push_back(slot);
    return slots;
}

void CacheHeat::clear() {
    for (std::vector<Cell>& block : blocks_)
        block.clear();
}

std::size_t CacheHeat::bytes() const {
    std::size_t total = 0;
    for (const std::vector<Cell>& block : blocks_)
        total += sizeof(std::vector<Cell>) + block.size() * sizeof(Cell);
    return total;
}

} // namespace multimax::gui::model
