// The timing of the Nanobus and the memory banks behind it.
#pragma once

#include "emulator/multimax/booking.hpp"
#include "emulator/multimax/protocol.hpp"

namespace multimax::hardware {

class Nanobus {
public:
    struct Outcome {
        BusCycle done;
        BusCycle alone; // when it would have been done with no other transaction in its way
    };

    explicit Nanobus(const Settings& settings)
        : shape_(settings), calendar_(FirstBank + shape_.banks, shape_.ringWords) {}

    bool isStandard() const { return shape_ == standardBus; }
    std::size_t hostBytes() const { return calendar_.hostBytes(); }

    // `Transaction` is one of those in protocol.hpp. `Standard` promises that isStandard(), and
    // gives the same outcome more quickly.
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
        calendar_.reach(granted);
        FarBooking booking(calendar_, shape, granted);
        const BusCycle done = Transaction::book(booking, shape, piece);
        calendar_.reach(done); // so that no queue can outgrow what has been reopened
        return done;
    }

    BusShape shape_;
    Calendar calendar_;
};

} // namespace multimax::hardware
