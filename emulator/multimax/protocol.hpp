// What each kind of transaction takes of the Nanobus and the memory banks, and when. Transactions
// are split (recalled): a request takes one cycle of the address bus, and its data a later cycle of
// the data bus.
//
// For each kind, book() takes the cycles through one of the classes in booking.hpp, and returns the
// moment when it is done. On an idle bus that is idleCycles() after the grant.
#pragma once

#include "emulator/multimax/bus_shape.hpp"

namespace multimax::hardware {

struct BusCounters {
    std::uint64_t reads = 0;
    std::uint64_t writes = 0;
    std::uint64_t interlocked = 0;
    std::uint64_t dataCycles = 0;

    bool operator==(const BusCounters&) const = default;
};

namespace protocol {

[[gnu::always_inline]] inline auto sendAddress(auto& booking) {
    return booking.after(booking.takeAddressBus(), 1);
}

[[gnu::always_inline]] inline auto sendData(auto& booking, std::uint64_t earliest) {
    return booking.after(booking.takeDataBus(earliest), 1);
}

// Done when the last of the bytes has arrived: of one word, or of the line around it.
template <bool WholeLine>
struct Read {
    static unsigned pieces(const BusShape& shape) { return WholeLine ? shape.piecesInLine : 1; }
    static BusCycle idleCycles(const BusShape& shape) {
        return 1 + (WholeLine ? shape.lineCycles : shape.bankCycles + 1);
    }
    static void count(BusCounters& counters, const BusShape& shape) {
        ++counters.reads;
        counters.dataCycles += pieces(shape);
    }

    [[gnu::always_inline]] static auto book(auto& booking, const BusShape& shape,
                                            std::uint32_t piece) {
        const unsigned length = pieces(shape);
        const auto addressed = sendAddress(booking);
        auto done = addressed;
#pragma GCC unroll 2
        for (unsigned n = 0; n < length; ++n) {
            const auto start = booking.takeBank((piece & -length) + n, addressed, 1);
            done = std::max(done, sendData(booking, booking.after(start, shape.bankCycles)));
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

    [[gnu::always_inline]] static auto book(auto& booking, const BusShape& /*shape*/,
                                            std::uint32_t piece) {
        return booking.takeBank(piece, sendData(booking, sendAddress(booking)), 1);
    }
};

// A read and a write that the bank does back to back. Done when the old value has arrived.
struct Interlock {
    static BusCycle idleCycles(const BusShape& shape) { return 3 + shape.bankCycles; }
    static void count(BusCounters& counters, const BusShape& /*shape*/) {
        ++counters.interlocked;
        counters.dataCycles += 2;
    }

    [[gnu::always_inline]] static auto book(auto& booking, const BusShape& shape,
                                            std::uint32_t piece) {
        const auto start = booking.takeBank(piece, sendData(booking, sendAddress(booking)), 2);
        return sendData(booking, booking.after(start, shape.bankCycles));
    }
};

// The bus's part in an access to the control card. Done when the request has been sent.
template <bool IsWrite>
struct Control {
    static BusCycle idleCycles(const BusShape& /*shape*/) { return 2; }
    static void count(BusCounters& counters, const BusShape& /*shape*/) {
        ++(IsWrite ? counters.writes : counters.reads);
        ++counters.dataCycles;
    }

    static auto book(auto& booking, const BusShape& /*shape*/, std::uint32_t /*piece*/) {
        return sendData(booking, sendAddress(booking));
    }
};

} // namespace protocol
} // namespace multimax::hardware
