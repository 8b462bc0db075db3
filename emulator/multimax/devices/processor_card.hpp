// What a CPU finds on its own card, without using the Nanobus.
#pragma once

#include "emulator/multimax/devices/device.hpp"

#include <array>
#include <map>

namespace multimax::hardware {

class Rom final : public Device {
public:
    explicit Rom(std::span<const std::uint8_t> image);

    std::uint32_t read(const Access& access) override;
    std::span<const std::uint8_t> contentsAt(PhysicalAddress address, unsigned cpu) override;

private:
    std::vector<std::uint8_t> bytes_;
};

struct LocalRamState {
    // Those in use, by card and number.
    std::map<std::pair<unsigned, unsigned>, std::array<std::uint8_t, ns32000::pageBytes>> pages;

    std::size_t hostBytes() const { return pages.size() * ns32000::pageBytes; }
};

// Each card has its own, at the same addresses.
class LocalRam final : public DeviceWith<LocalRamState> {
public:
    explicit LocalRam(const Settings& settings)
        : DeviceWith({address_map::localRam}), cpusPerCard_(settings.cpusPerCard) {}

    std::uint32_t read(const Access& access) override;
    void write(const Access& access, std::uint32_t value) override;
    std::span<const std::uint8_t> contentsAt(PhysicalAddress address, unsigned cpu) override {
        return restOfPage(address, cpu);
    }

private:
    std::span<std::uint8_t> restOfPage(PhysicalAddress address, unsigned cpu);

    unsigned cpusPerCard_;
};

// Tells a CPU where it is, and what it has.
class CardStatus final : public Device {
public:
    explicit CardStatus(const Settings& settings)
        : Device({address_map::cardStatus}), cpusPerCard_(settings.cpusPerCard),
          hasNs32081_(settings.floatUnit == Ns32081) {}

    std::uint32_t read(const Access& access) override;

private:
    unsigned cpusPerCard_;
    bool hasNs32081_;
};

} // namespace multimax::hardware
