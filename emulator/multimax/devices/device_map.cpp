#include "emulator/multimax/devices/device_map.hpp"

#include <stdexcept>

namespace multimax::hardware {

void DeviceMap::attach(Device& device) {
    std::vector<Entry> entries = entries_;
    for (const address_map::Range range : device.ranges()) {
        if (range.start % 4 != 0 || range.bytes % 4 != 0)
            throw std::invalid_argument("a device's addresses must be whole aligned words");
        const auto overlaps = [&](address_map::Range other) {
            return range.contains(other.start) || other.contains(range.start);
        };
        if (overlaps(memory_) || std::ranges::any_of(entries, overlaps, &Entry::range))
            throw std::invalid_argument("a device's addresses overlap memory or another device");
        entries.push_back({range, &device});
    }
    entries_ = std::move(entries);
    devices_.push_back(&device);
}

Clock DeviceMap::nextEvent() const {
    Clock first = noEvent;
    for (const Device* device : devices_)
        first = std::min(first, device->nextEvent());
    return first;
}

void DeviceMap::fireEventsDueBy(Clock clock) {
    while (nextEvent() <= clock)
        (*std::ranges::min_element(devices_, {}, &Device::nextEvent))->fireEvent();
}

std::vector<Device::Saved> DeviceMap::save() const {
    std::vector<Device::Saved> saved(devices_.size());
    std::ranges::transform(devices_, saved.begin(), &Device::save);
    return saved;
}

void DeviceMap::restore(const std::vector<Device::Saved>& saved) {
    for (std::size_t n = 0; n < std::min(saved.size(), devices_.size()); ++n)
        devices_[n]->restore(saved[n]);
}

} // namespace multimax::hardware
