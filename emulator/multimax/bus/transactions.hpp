// What each kind of transaction takes of the Nanobus and the memory banks, and when. Transactions
// are split (recalled): a request takes one cycle of the address bus, and its data a later cycle of
// the data bus.
//
// For each kind, reserve() takes the cycles through one of the classes in reservation.hpp, and
// returns the cycle when it is done. On an idle bus that is idleCycles() after the grant.
#pragma once

#include "emulator/multimax/bus/bus_shape.hpp"

namespace multimax::hardware {

struct BusCounters {
    std::uint64_t reads = 0;
    std::uint64_t writes = 0;
    std::uint64_t interlocked = 0;
    std::uint64_t dataCycles = 0;

    bool operator==(const BusCounters&) const = default;
};

namespace transaction {

[[gnu::always_inline]] inline auto sendAddress(auto& reservation) {
    return reservation.after(reservation.takeAddressBus(), 1);
}

[[gnu::always_inline]] inline auto sendData(auto& reservation, std::uint64_t earliest) {
    return reservation.after(reservation.takeDataBus(earliest), 1);
}

// Done when the last of the bytes has arrived: of one word, or of the line around it.
template <bool WholeLine>
struct Read {
    static unsigned beats(const BusShape& shape) { return WholeLine ? shape.beatsInLine : 1; }
    static BusCycle idleCycles(const BusShape& shape) {
        return 1 + (WholeLine ? shape.lineCycles : shape.bankCycles + 1);
    }
    static void count(BusCounters& counters, const BusShape& shape) {
        ++counters.reads;
        counters.dataCycles += beats(shape);
    }

    [[gnu::always_inline]] static auto reserve(auto& reservation, const BusShape& shape,
                                               std::uint32_t beat) {
        const unsigned length = beats(shape);
        const auto addressed = sendAddress(reservation);
        auto done = addressed;
#pragma GCC unroll 2
        for (unsigned n = 0; n < length; ++n) {
            const auto start = reservation.takeBank((beat & -length) + n, addressed, 1);
            done =
                std::max(done, sendData(reservation, reservation.after(start, shape.bankCycles)));
        }
        return done;
    }
};

// Done when a bank has accepted the data.
struct Write {
    static BusCycle idleCycles(const BusShape& /*shape*/) { return 2; }
    static void count(BusCounters& counters, const BusShape& /*shape*/) {
        ++counters.writes;
        ++counters.dataCycles;
    }

    [[gnu::always_inline]] static auto reserve(auto& reservation, const BusShape& /*shape*/,
                                               std::uint32_t beat) {
        return reservation.takeBank(beat, sendData(reservation, sendAddress(reservation)), 1);
    }
};

// A read and a write that the bank does back to back. Done when the old value has arrived.
struct Interlock {
    static BusCycle idleCycles(const BusShape& shape) { return 3 + shape.bankCycles; }
    static void count(BusCounters& counters, const BusShape& /*shape*/) {
        ++counters.interlocked;
        counters.dataCycles += 2;
    }

    [[gnu::always_inline]] static auto reserve(auto& reservation, const BusShape& shape,
                                               std::uint32_t beat) {
        const auto start =
            reservation.takeBank(beat, sendData(reservation, sendAddress(reservation)), 2);
        return sendData(reservation, reservation.after(start, shape.bankCycles));
    }
};

// The bus's part in an access to a device. Done when the request has been sent.
template <bool IsWrite>
struct DeviceAccess {
    static BusCycle idleCycles(const BusShape& /*shape*/) { return 2; }
    static void count(BusCounters& counters, const BusShape& /*shape*/) {
        ++(IsWrite ? counters.writes : counters.reads);
        ++counters.dataCycles;
    }

    static auto reserve(auto& reservation, const BusShape& /*shape*/, std::uint32_t /*beat*/) {
        return sendData(reservation, sendAddress(reservation));
    }
};

} // namespace transaction
} // namespace multimax::hardware
