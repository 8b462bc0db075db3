#include "emulator/multimax/devices/processor_card.hpp"

#include "emulator/multimax/memory/shared_memory.hpp"

#include <cstring>

namespace multimax::hardware {

Rom::Rom(std::span<const std::uint8_t> image)
    : Device({address_map::rom}), bytes_(image.begin(), image.end()) {
    bytes_.resize(address_map::rom.bytes);
}

std::uint32_t Rom::read(const Access& access) {
    return SharedMemory::valueAt(contentsAt(access.address, access.cpu).data(), access.bytes);
}

std::span<const std::uint8_t> Rom::contentsAt(PhysicalAddress address, unsigned /*cpu*/) {
    return {&bytes_[address - address_map::rom.start],
            ns32000::pageBytes - address % ns32000::pageBytes};
}

std::uint32_t LocalRam::read(const Access& access) {
    return SharedMemory::valueAt(restOfPage(access.address, access.cpu).data(), access.bytes);
}

void LocalRam::write(const Access& access, std::uint32_t value) {
    std::memcpy(restOfPage(access.address, access.cpu).data(), &value, access.bytes);
}

std::span<std::uint8_t> LocalRam::restOfPage(PhysicalAddress address, unsigned cpu) {
    auto& page = pages[{cpu / cpusPerCard_, address / ns32000::pageBytes}];
    return std::span(page).subspan(address % ns32000::pageBytes);
}

// Bits 0 and 1: the CPU's place on its card. Bits 2 to 7: the card's slot, two bits wider than
// the real field so that 64 CPUs fit. Bit 15: the floating-point unit is an NS32081.
std::uint32_t CardStatus::read(const Access& access) {
    return access.partOf(access.cpu % cpusPerCard_ | access.cpu / cpusPerCard_ << 2 |
                         (hasNs32081_ ? 0x8000 : 0));
}

} // namespace multimax::hardware
