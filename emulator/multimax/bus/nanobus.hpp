// The timing of the Nanobus and the memory banks behind it.
#pragma once

#include "emulator/multimax/bus/reservation.hpp"
#include "emulator/multimax/bus/transactions.hpp"

namespace multimax::hardware {

// The share of that time, in microseconds, for which so many data cycles keep the bus busy. Cycles
// are counted when they are reserved, which may be just before they happen, so it is capped at 1.
inline double busLoad(const Settings& settings, std::uint64_t dataCycles, double microseconds) {
    const double busy = static_cast<double>(dataCycles) * settings.busCycleNs / 1e3;
    return microseconds > 0 ? std::min(1.0, busy / microseconds) : 0;
}

class Nanobus {
public:
    struct Outcome {
        BusCycle done;
        BusCycle alone; // when it would have been done with no other transaction in its way
    };

    explicit Nanobus(const Settings& settings)
        : shape_(settings), isStandard_(shape_ == standardBus),
          table_(FirstBank + shape_.banks, shape_.ringWords, isStandard_) {}

    unsigned bankOf(PhysicalAddress address) const { return shape_.bankOf(shape_.beatOf(address)); }
    bool isStandard() const { return isStandard_; }
    std::size_t hostBytes() const { return table_.hostBytes(); }

    // `Transaction` is one of those in transactions.hpp.
    template <class Transaction>
    [[gnu::always_inline]] Outcome transact(PhysicalAddress address, BusCycle requested) {
        const BusCycle granted = requested + standardBus.arbitrationCycles;
        if (WindowReservation::isPossible(table_, granted)) [[likely]] {
            WindowReservation window(table_, granted);
            const auto done =
                Transaction::reserve(window, standardBus, standardBus.beatOf(address));
            if (window.confirm()) [[likely]] {
                Transaction::count(counters, standardBus);
                return {window.cycleOf(done), granted + Transaction::idleCycles(standardBus)};
            }
        }
        return transactAnywhere<Transaction>(address, requested);
    }

    BusCounters counters;

private:
    // Compiled twice, since the standard shape's figures are constants.
    template <class Transaction>
    [[gnu::noinline]] Outcome transactAnywhere(PhysicalAddress address, BusCycle requested) {
        return isStandard_ ? transactOn<Transaction>(standardBus, address, requested)
                           : transactOn<Transaction>(shape_, address, requested);
    }

    template <class Transaction>
    [[gnu::always_inline]] Outcome transactOn(const BusShape& shape, PhysicalAddress address,
                                              BusCycle requested) {
        const BusCycle granted = requested + shape.arbitrationCycles;
        table_.reach(granted);
        Reservation reservation(table_, shape, granted);
        const BusCycle done = Transaction::reserve(reservation, shape, shape.beatOf(address));
        table_.reach(done); // so that no queue can outgrow what has been reopened
        Transaction::count(counters, shape);
        return {done, granted + Transaction::idleCycles(shape)};
    }

    BusShape shape_;
    bool isStandard_;
    ReservationTable table_;
};

} // namespace multimax::hardware
