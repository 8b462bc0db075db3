#include "umax_shim/frames.hpp"

#include "umax_shim/abi.hpp"

namespace multimax::umax {

using ns32000::pageBytes;
using ns32000::pageShift;

Frames::Frames(hardware::Machine& machine, std::uint32_t memoryBytes)
    : machine_(&machine), uses_(memoryBytes >> pageShift),
      freeByColour_(std::max(machine.settings.cacheKbytes * 1024 / pageBytes, 1U)) {
    // Frame 0 is the ROM's.
    for (auto frame = static_cast<std::uint32_t>(uses_.size()); --frame > 0; ++available_)
        freeByColour_[frame % freeByColour_.size()].push_back(frame);
}

PhysicalAddress Frames::allocate(VirtualAddress page) {
    if (available_ == 0)
        throw CallFailure{Error::NoMemory};
    std::size_t colour = (page >> pageShift) % freeByColour_.size();
    while (freeByColour_[colour].empty())
        colour = (colour + 1) % freeByColour_.size();
    const std::uint32_t frame = freeByColour_[colour].back();
    freeByColour_[colour].pop_back();
    --available_;
    static constexpr std::array<std::uint8_t, pageBytes> zeros{};
    if (uses_[frame].written)
        machine_->poke(frame << pageShift, zeros);
    uses_[frame] = {1, true, page & ~ns32000::pageOffsetMask};
    return frame << pageShift;
}

VirtualAddress Frames::pageOf(PhysicalAddress address) const {
    const std::uint32_t frame = address >> pageShift;
    return frame < uses_.size() ? uses_[frame].page : 0;
}

void Frames::retain(PhysicalAddress frame) {
    if (frame >> pageShift < uses_.size())
        ++uses_[frame >> pageShift].users;
}

void Frames::release(PhysicalAddress frame) {
    const std::uint32_t number = frame >> pageShift;
    if (number < uses_.size() && --uses_[number].users == 0) {
        freeByColour_[number % freeByColour_.size()].push_back(number);
        ++available_;
    }
}

} // namespace multimax::umax
