#pragma once

#include "emulator/multimax/devices/device.hpp"

#include <string>

namespace multimax::hardware {

struct ControlCardState {
    std::string console; // everything printed so far
    std::vector<std::uint8_t> ram = std::vector<std::uint8_t>(address_map::controlMemory.bytes);
    Clock freeAt = 0;

    std::size_t hostBytes() const { return console.size() + ram.size(); }
};

// The System Control Card: its shared memory, the polled console and the microsecond counter.
class ControlCard final : public DeviceWith<ControlCardState> {
public:
    explicit ControlCard(const Settings& settings);

    std::uint32_t read(const Access& access) override;
    void write(const Access& access, std::uint32_t value) override;
    bool isOnNanobus() const override { return true; }
    Service serve(Clock arrival) override;

    using ControlCardState::console;

private:
    std::uint8_t& byteAt(PhysicalAddress address) {
        return ram[address - address_map::controlMemory.start];
    }

    TimeBase time_;
    Clock accessClocks_;
};

} // namespace multimax::hardware
