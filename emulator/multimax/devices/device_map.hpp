#pragma once

#include "emulator/multimax/devices/device.hpp"

namespace multimax::hardware {

// Which device answers at each address outside shared memory.
class DeviceMap {
public:
    explicit DeviceMap(std::uint32_t memoryBytes) : memory_{0, memoryBytes} {}

    // Throws std::invalid_argument unless its ranges are free, and made of whole words.
    void attach(Device& device);

    Device& at(PhysicalAddress address) {
        for (const Entry& entry : entries_)
            if (entry.range.contains(address))
                return *entry.device;
        return nothing_;
    }

    Clock nextEvent() const;
    void fireEventsDueBy(Clock clock); // the earliest first

    // A device that was attached after the save is left as it is.
    std::vector<Device::Saved> save() const;
    void restore(const std::vector<Device::Saved>& saved);

private:
    struct Entry {
        address_map::Range range;
        Device* device;
    };

    address_map::Range memory_;
    std::vector<Entry> entries_;
    std::vector<Device*> devices_;
    Device nothing_{std::initializer_list<address_map::Range>()};
};

} // namespace multimax::hardware
