// The timing of the Nanobus and the memory banks behind it. Transactions are split (recalled): a
// request takes one cycle of the address bus, and its data a later cycle of the data bus.
#pragma once

#include "emulator/multimax/booking.hpp"

#include <algorithm>

namespace multimax::hardware {

struct BusCounters {
    std::uint64_t reads = 0;
    std::uint64_t writes = 0;
    std::uint64_t interlocked = 0;
    std::uint64_t dataCycles = 0;

    bool operator==(const BusCounters&) const = default;
};

// What each kind of transaction takes, and when. `Booking` is one of those in booking.hpp.
namespace protocol {

template <class Booking>
[[gnu::always_inline]] inline auto sendAddress(Booking& booking) {
    return Booking::after(booking.takeAddressBus(booking.granted()), 1);
}

template <class Booking>
[[gnu::always_inline]] inline auto sendData(Booking& booking, typename Booking::Moment earliest) {
    return Booking::after(booking.takeDataBus(earliest), 1);
}

// Done when the last of the bytes has arrived: of one word, or of the line around it.
template <bool WholeLine>
struct Read {
    static constexpr unsigned pieces(const BusShape& shape) {
        return WholeLine ? shape.piecesInLine : 1;
    }
    static constexpr BusCycle idleCycles(const BusShape& shape) {
        return 1 + (WholeLine ? shape.lineCycles : shape.bankCycles + 1);
    }
    static void count(BusCounters& counters, const BusShape& shape) {
        ++counters.reads;
        counters.dataCycles += pieces(shape);
    }

    template <class Booking>
    [[gnu::always_inline]] static auto book(Booking& booking, const BusShape& shape,
                                            std::uint32_t piece) {
        const auto addressed = sendAddress(booking);
        typename Booking::Moment done = 0;
        const unsigned count = pieces(shape);
#pragma GCC unroll 2
        for (unsigned n = 0; n < count; ++n) {
            const auto start = booking.takeBank((piece & -count) + n, addressed, 1);
            done = std::max(done, sendData(booking, Booking::after(start, shape.bankCycles)));
        }
        return done;
    }
};

// Done when a bank has accepted the data.
struct Write {
    static constexpr BusCycle idleCycles(const BusShape& /*shape*/) { return 2; }
    static void count(BusCounters& counters, const BusShape& /*shape*/) {
        ++counters.writes;
        ++counters.dataCycles;
    }

    template <class Booking>
    [[gnu::always_inline]] static auto book(Booking& booking, const BusShape& /*shape*/,
                                            std::uint32_t piece) {
        return booking.takeBank(piece, sendData(booking, sendAddress(booking)), 1);
    }
};

// A read and a write that the bank does back to back. Done when the old value has arrived.
struct Interlock {
    static constexpr BusCycle idleCycles(const BusShape& shape) { return 3 + shape.bankCycles; }
    static void count(BusCounters& counters, const BusShape& /*shape*/) {
        ++counters.interlocked;
        counters.dataCycles += 2;
    }

    template <class Booking>
    [[gnu::always_inline]] static auto book(Booking& booking, const BusShape& shape,
                                            std::uint32_t piece) {
        const auto start = booking.takeBank(piece, sendData(booking, sendAddress(booking)), 2);
        return sendData(booking, Booking::after(start, shape.bankCycles));
    }
};

// The bus's part in an access to the control card. Done when the request has been sent.
template <bool IsWrite>
struct Control {
    static constexpr BusCycle idleCycles(const BusShape& /*shape*/) { return 2; }
    static void count(BusCounters& counters, const BusShape& /*shape*/) {
        ++(IsWrite ? counters.writes : counters.reads);
        ++counters.dataCycles;
    }

    template <class Booking>
    static auto book(Booking& booking, const BusShape& /*shape*/, std::uint32_t /*piece*/) {
        return sendData(booking, sendAddress(booking));
    }
};

} // namespace protocol

class Nanobus {
public:
    struct Outcome {
        BusCycle done;
        BusCycle alone; // when it would have been done with no other transaction in its way
    };

    explicit Nanobus(const Settings& settings)
        : shape_(settings), calendar_(FirstBank + shape_.banks, shape_.ringWords) {}

    bool isStandard() const { return shape_ == standardBus; }

    // `Standard` promises that isStandard(), and gives the same outcome more quickly.
    template <class Transaction, bool Standard = false>
    [[gnu::always_inline]] Outcome transact(PhysicalAddress address, BusCycle requested) {
        const BusShape& shape = Standard ? standardBus : shape_;
        const BusCycle granted = requested + shape.arbitrationCycles;
        const BusCycle alone = granted + Transaction::idleCycles(shape);
        const std::uint32_t piece = address >> shape.pieceShift;
        Transaction::count(counters, shape);
        if (Standard && NearBooking::isPossible(calendar_, granted)) [[likely]] {
            NearBooking booking(calendar_, granted);
            const NearBooking::Moment done = Transaction::book(booking, shape, piece);
            if (booking.confirm()) [[likely]]
                return {booking.cycleOf(done), alone};
        }
        return {bookAnywhere<Transaction, Standard>(piece, granted), alone};
    }

    BusCounters counters;

private:
    template <class Transaction, bool Standard>
    [[gnu::noinline]] BusCycle bookAnywhere(std::uint32_t piece, BusCycle granted) {
        const BusShape& shape = Standard ? standardBus : shape_;
        FarBooking booking(calendar_, shape, granted);
        return Transaction::book(booking, shape, piece);
    }

    BusShape shape_;
    Calendar calendar_;
};

} // namespace multimax::hardware
