// Two ways for a transaction to take cycles in the bus's reservation table. Each take...() takes
// the first open cycle from the grant, or from `earliest`, and returns it. Both give the times of
// reference_bus.hpp, which is the one to read first.
#pragma once

#include "emulator/multimax/bus/bus_shape.hpp"

#include <array>
#include <cstring>

namespace multimax::hardware {

// For any bus, and any length of queue.
class Reservation {
public:
    Reservation(ReservationTable& table, const BusShape& shape, BusCycle granted)
        : table_(table), shape_(shape), granted_(granted) {}

    static BusCycle after(BusCycle cycle, unsigned cycles) { return cycle + cycles; }

    [[gnu::always_inline]] BusCycle takeAddressBus() { return ring(AddressBus).take(granted_); }
    [[gnu::always_inline]] BusCycle takeDataBus(BusCycle earliest) {
        return ring(DataBus).take(earliest);
    }

    // For one access, or two back to back.
    [[gnu::always_inline]] BusCycle takeBank(std::uint32_t beat, BusCycle earliest,
                                             unsigned accesses) {
        const ReservationTable::Ring bank = ring(FirstBank + shape_.bankOf(beat));
        const unsigned length = shape_.bankCycles;
        BusCycle start = bank.firstOpen(earliest);
        while (accesses == 2 && bank.firstOpen(start + length) != start + length)
            start = bank.firstOpen(bank.firstOpen(start + length) - length);
        bank.close(start - length + 1, shape_.clashesWith(accesses));
        return start;
    }

private:
    ReservationTable::Ring ring(unsigned resource) const {
        return table_.ring(resource, shape_.ringWords);
    }

    ReservationTable& table_;
    const BusShape& shape_;
    BusCycle granted_;
};

// For the standard bus, when the transaction ends within a window of 64 cycles. Each resource is
// then one 64-bit word and a cycle is one bit of it, or zero if it lies beyond the window, so the
// host needs no loop or branch. The table is unchanged until confirm(), which fails if the window
// was too short.
class WindowReservation {
public:
    using CycleBit = std::uint64_t;

    static bool isPossible(const ReservationTable& table, BusCycle granted) {
        return table.hasWindowAt(granted - lead);
    }

    [[gnu::always_inline]] WindowReservation(ReservationTable& table, BusCycle granted)
        : first_((granted - lead) & ~BusCycle{7}),
          granted_(CycleBit{1} << ((granted - lead) % 8 + lead)),
          bytes_(table.ring(0, shape.ringWords).byte(first_)), addressBus_(wordOf(AddressBus)),
          dataBus_(wordOf(DataBus)) {}

    static CycleBit after(CycleBit cycle, unsigned cycles) { return cycle << cycles; }
    BusCycle cycleOf(CycleBit cycle) const { return first_ + std::countr_zero(cycle); }

    [[gnu::always_inline]] CycleBit takeAddressBus() { return take(addressBus_, granted_); }
    [[gnu::always_inline]] CycleBit takeDataBus(CycleBit earliest) {
        const CycleBit taken = take(dataBus_, earliest);
        fits_ &= after(taken, 1) != 0;
        return taken;
    }

    // The beats of a line lie in different banks.
    [[gnu::always_inline]] CycleBit takeBank(std::uint32_t beat, CycleBit earliest,
                                             unsigned accesses) {
        const Word bank = wordOf(FirstBank + shape.bankOf(beat));
        const CycleBit start = firstOpen(
            accesses == 2 ? bank.open & bank.open >> shape.bankCycles : bank.open, earliest);
        // `start` has one bit set, so multiplying by it shifts the clashing cycles into place.
        banks_[banksTaken_++] = {bank.place,
                                 bank.open & ~((start >> lead) * shape.clashesWith(accesses))};
        fits_ &= after(start, accesses * shape.bankCycles) != 0;
        return start;
    }

    [[gnu::always_inline]] bool confirm() const {
        if (!fits_) [[unlikely]]
            return false;
        addressBus_.store();
        dataBus_.store();
#pragma GCC unroll 2
        for (unsigned n = 0; n < banksTaken_; ++n)
            banks_[n].store();
        return true;
    }

private:
    static constexpr const BusShape& shape = standardBus;
    // The window starts so early because an access also closes the cycles just before it.
    static constexpr unsigned lead = shape.bankCycles - 1;
    static_assert(shape.beatsInLine <= shape.banks);

    struct Word {
        std::uint8_t* place;
        std::uint64_t open;

        void store() const { std::memcpy(place, &open, sizeof open); }
    };

    Word wordOf(unsigned resource) const {
        Word word{bytes_ + resource * ReservationTable::bytesBetweenRings(shape.ringWords), 0};
        std::memcpy(&word.open, word.place, sizeof word.open);
        return word;
    }

    static CycleBit firstOpen(std::uint64_t open, CycleBit earliest) {
        open &= -earliest;   // clears the bits below it
        return open & -open; // the lowest that is left
    }

    static CycleBit take(Word& word, CycleBit earliest) {
        const CycleBit taken = firstOpen(word.open, earliest);
        word.open ^= taken;
        return taken;
    }

    BusCycle first_;
    CycleBit granted_;
    std::uint8_t* bytes_;
    Word addressBus_;
    Word dataBus_;
    std::array<Word, shape.beatsInLine> banks_{};
    unsigned banksTaken_ = 0;
    bool fits_ = true;
};

} // namespace multimax::hardware
