#pragma once

#include "emulator/multimax/devices/address_map.hpp"
#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <any>
#include <initializer_list>
#include <span>
#include <vector>

namespace multimax::hardware {

inline constexpr Clock noEvent = UINT64_MAX;

constexpr std::uint32_t lowBytes(unsigned bytes) {
    return UINT32_MAX >> (32 - 8 * bytes);
}

// Whatever answers at physical addresses outside shared memory. It is never cached. This class
// itself is what a CPU finds where there is nothing: all ones, and deaf to writes.
class Device {
public:
    // Up to four bytes, within one aligned word.
    struct Access {
        PhysicalAddress address = 0;
        unsigned bytes = 4;
        unsigned cpu = 0;
        Clock clock = 0; // at its end

        // The bytes that it wants of a 32-bit register.
        std::uint32_t partOf(std::uint32_t word) const {
            return word >> 8 * (address & 3) & lowBytes(bytes);
        }
    };
    struct Service {
        Clock start;
        Clock end;
    };
    struct Saved {
        std::any state;
        std::size_t hostBytes = 0;
    };

    // Each range is a whole number of aligned words.
    explicit Device(std::initializer_list<address_map::Range> ranges) : ranges_(ranges) {}
    virtual ~Device() = default;

    const std::vector<address_map::Range>& ranges() const { return ranges_; }
    bool answers(PhysicalAddress address) const {
        return std::ranges::any_of(ranges_, [&](auto range) { return range.contains(address); });
    }

    virtual std::uint32_t read(const Access& access) { return access.partOf(UINT32_MAX); }
    virtual void write(const Access& /*access*/, std::uint32_t /*value*/) {}

    // For one that can hold code: its bytes from the address to the end of the page.
    virtual std::span<const std::uint8_t> contentsAt(PhysicalAddress /*address*/,
                                                     unsigned /*cpu*/) {
        return {};
    }

    // A device on the CPU's own card costs Settings::localWaitClocks. One across the bus is asked
    // when it will serve an access that arrives at that clock.
    virtual bool isOnNanobus() const { return false; }
    virtual Service serve(Clock arrival) { return {arrival, arrival}; }

    // An event fires before any instruction that starts at its clock or later. Every CPU is then
    // up to date, and may be changed as between runs. Firing must move nextEvent() on.
    virtual Clock nextEvent() const { return noEvent; }
    virtual void fireEvent() {}

    virtual Saved save() const { return {}; }
    virtual void restore(const Saved& /*saved*/) {}

private:
    std::vector<address_map::Range> ranges_;
};

// A device that keeps all that can change in one value, which snapshots copy whole. A State that
// owns further memory says how much with a hostBytes().
template <class State>
class DeviceWith : public Device, protected State {
public:
    explicit DeviceWith(std::initializer_list<address_map::Range> ranges)
        : Device(ranges), State() {}

    Saved save() const final {
        const State& state = *this;
        if constexpr (requires { state.hostBytes(); })
            return {state, sizeof state + state.hostBytes()};
        else
            return {state, sizeof state};
    }
    void restore(const Saved& saved) final {
        static_cast<State&>(*this) = std::any_cast<const State&>(saved.state);
    }
};

} // namespace multimax::hardware
