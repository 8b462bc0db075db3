#pragma once

#include "emulator/multimax/time_base.hpp"

#include <array>
#include <optional>

namespace multimax::hardware {

// The latest read-modify-writes that were not interlocked, such as `addqd 1,counter`.
//
// The machine carries out a whole instruction at its start, which would make each of them
// indivisible. So one that reads before another's write is really due gets the older value from
// here, and an update is lost as it would be on the real machine.
class LostUpdates {
public:
    void note(PhysicalAddress address, unsigned bytes, std::uint32_t before, Clock writtenAt) {
        latest_[place(address)] = {address, bytes, before, writtenAt};
    }

    std::optional<std::uint32_t> olderValue(PhysicalAddress address, unsigned bytes,
                                            Clock readAt) const {
        const Update& update = latest_[place(address)];
        const bool underWay =
            update.address == address && update.bytes == bytes && readAt < update.writtenAt;
        return underWay ? std::optional(update.before) : std::nullopt;
    }

private:
    struct Update {
        PhysicalAddress address = 0;
        unsigned bytes = 0;
        std::uint32_t before = 0;
        Clock writtenAt = 0;
    };

    static constexpr std::size_t places = 61;
    static std::size_t place(PhysicalAddress address) { return address % places; }

    std::array<Update, places> latest_{};
};

} // namespace multimax::hardware
