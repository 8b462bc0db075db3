#pragma once

#include "emulator/multimax/address_map.hpp"
#include "emulator/multimax/time_base.hpp"

#include <string>
#include <vector>

namespace multimax::hardware {

// The System Control Card: its shared memory, the polled console and the microsecond counter.
class ControlCard {
public:
    explicit ControlCard(const Settings& settings);

    static bool answers(PhysicalAddress address) {
        return address_map::controlMemory.contains(address) ||
               address_map::microsecondCounter.contains(address);
    }

    // The card serves one access at a time. Returns when one that arrives at `clock` starts.
    Clock admit(Clock clock);
    Clock accessClocks() const { return accessClocks_; }

    std::uint32_t read(PhysicalAddress address, unsigned bytes, Clock clock) const;
    void write(PhysicalAddress address, unsigned bytes, std::uint32_t value);

    std::string console; // everything printed so far

private:
    TimeBase time_;
    Clock accessClocks_;
    Clock freeAt_ = 0;
    std::vector<std::uint8_t> memory_;
};

} // namespace multimax::hardware
