#include "emulator/multimax/devices/control_card.hpp"

#include <cstring>
#include <utility>

namespace multimax::hardware {

ControlCard::ControlCard(const Settings& settings)
    : DeviceWith({address_map::controlMemory, address_map::microsecondCounter}), time_(settings),
      accessClocks_(time_.clocksIn(settings.controlCardNs / 1000)) {}

// One access at a time.
Device::Service ControlCard::serve(Clock arrival) {
    const Clock start = std::max(arrival, freeAt);
    freeAt = start + accessClocks_;
    return {start, freeAt};
}

std::uint32_t ControlCard::read(const Access& access) {
    if (address_map::microsecondCounter.contains(access.address))
        return access.partOf(static_cast<std::uint32_t>(time_.wholeMicroseconds(access.clock)));
    std::uint32_t value = 0;
    std::memcpy(&value, &byteAt(access.address), access.bytes);
    return value;
}

void ControlCard::write(const Access& access, std::uint32_t value) {
    if (!address_map::controlMemory.contains(access.address))
        return;
    std::memcpy(&byteAt(access.address), &value, access.bytes);
    if (std::exchange(byteAt(address_map::consoleRequest), 0) != 0)
        console += static_cast<char>(byteAt(address_map::consoleCharacter));
}

} // namespace multimax::hardware
