#include "emulator/multimax/control_card.hpp"

#include <algorithm>
#include <cstring>

namespace multimax::hardware {

using namespace address_map;

ControlCard::ControlCard(const Settings& settings)
    : time_(settings), accessClocks_(time_.clocksIn(settings.controlCardNs / 1000)),
      memory_(controlMemory.bytes) {}

Clock ControlCard::admit(Clock clock) {
    const Clock start = std::max(clock, freeAt_);
    freeAt_ = start + accessClocks_;
    return start;
}

std::uint32_t ControlCard::read(PhysicalAddress address, unsigned bytes, Clock clock) const {
    const auto counter = static_cast<std::uint32_t>(time_.wholeMicroseconds(clock));
    if (microsecondCounter.contains(address))
        return counter >> 8 * (address & 3) & UINT32_MAX >> (32 - 8 * bytes);
    std::uint32_t value = 0;
    std::memcpy(&value, &memory_[address - controlMemory.start], bytes);
    return value;
}

void ControlCard::write(PhysicalAddress address, unsigned bytes, std::uint32_t value) {
    if (!controlMemory.contains(address))
        return;
    std::memcpy(&memory_[address - controlMemory.start], &value, bytes);
    std::uint8_t& request = memory_[consoleRequest - controlMemory.start];
    if (request != 0) {
        console += static_cast<char>(memory_[consoleCharacter - controlMemory.start]);
        request = 0;
    }
}

} // namespace multimax::hardware
