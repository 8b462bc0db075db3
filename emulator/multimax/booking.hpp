// Two ways for a transaction to take cycles in the bus's calendar. Each take...() takes the first
// open cycle from the grant, or from the given moment, and returns it.
#pragma once

#include "emulator/multimax/bus_shape.hpp"

#include <array>
#include <cstring>

namespace multimax::hardware {

// For any bus, and any length of queue.
class FarBooking {
public:
    using Moment = BusCycle;

    FarBooking(Calendar& calendar, const BusShape& shape, BusCycle granted)
        : calendar_(calendar), shape_(shape), granted_(granted) {}

    static Moment after(Moment moment, unsigned cycles) { return moment + cycles; }

    [[gnu::always_inline]] Moment takeAddressBus() { return ring(AddressBus).take(granted_); }
    [[gnu::always_inline]] Moment takeDataBus(Moment earliest) {
        return ring(DataBus).take(earliest);
    }

    // For one access, or two back to back.
    [[gnu::always_inline]] Moment takeBank(std::uint32_t piece, Moment earliest,
                                           unsigned accesses) {
        const Calendar::Ring bank = ring(shape_.bankOf(piece));
        const unsigned length = shape_.bankCycles;
        Moment start = bank.firstOpen(earliest);
        while (accesses == 2 && bank.firstOpen(start + length) != start + length)
            start = bank.firstOpen(bank.firstOpen(start + length) - length);
        bank.close(start - length + 1, shape_.clashesWith(accesses));
        return start;
    }

private:
    Calendar::Ring ring(unsigned resource) const {
        return calendar_.ring(resource, shape_.ringWords);
    }

    Calendar& calendar_;
    const BusShape& shape_;
    BusCycle granted_;
};

// For the standard bus, when the transaction is over within about 50 cycles. A word of each ring
// then holds all that matters, and a moment is one bit of a word, or none if it lies beyond. So the
// host knows from the start where it will load and store, and need not hold later loads back.
// The calendar is not changed until confirm(), which fails if the word was too short.
class NearBooking {
public:
    using Moment = std::uint64_t;

    static bool isPossible(const Calendar& calendar, BusCycle granted) {
        return calendar.isUnbrokenFrom(granted - lead);
    }

    [[gnu::always_inline]] NearBooking(Calendar& calendar, BusCycle granted)
        : first_((granted - lead) & ~BusCycle{7}),
          granted_(Moment{1} << ((granted - lead) % 8 + lead)),
          bytes_(calendar.ring(0, shape.ringWords).byte(first_)), addressBus_(wordOf(AddressBus)),
          dataBus_(wordOf(DataBus)) {}

    static Moment after(Moment moment, unsigned cycles) { return moment << cycles; }
    BusCycle cycleOf(Moment moment) const { return first_ + std::countr_zero(moment); }

    [[gnu::always_inline]] Moment takeAddressBus() { return take(addressBus_, granted_); }
    [[gnu::always_inline]] Moment takeDataBus(Moment earliest) {
        const Moment taken = take(dataBus_, earliest);
        fits_ &= after(taken, 1) != 0;
        return taken;
    }

    // The pieces of a line lie in different banks.
    [[gnu::always_inline]] Moment takeBank(std::uint32_t piece, Moment earliest,
                                           unsigned accesses) {
        const Word bank = wordOf(shape.bankOf(piece));
        const Moment start = firstOpen(
            accesses == 2 ? bank.open & bank.open >> shape.bankCycles : bank.open, earliest);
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
    static constexpr unsigned lead = shape.bankCycles - 1;
    static_assert(shape.piecesInLine <= shape.banks);

    struct Word {
        std::uint8_t* place;
        std::uint64_t open;

        void store() const { std::memcpy(place, &open, sizeof open); }
    };

    Word wordOf(unsigned resource) const {
        Word word{bytes_ + resource * Calendar::bytesBetweenRings(shape.ringWords), 0};
        std::memcpy(&word.open, word.place, sizeof word.open);
        return word;
    }

    static Moment firstOpen(std::uint64_t open, Moment earliest) {
        open &= -earliest;
        return open & -open;
    }

    static Moment take(Word& word, Moment earliest) {
        const Moment taken = firstOpen(word.open, earliest);
        word.open ^= taken;
        return taken;
    }

    BusCycle first_;
    Moment granted_;
    std::uint8_t* bytes_;
    Word addressBus_;
    Word dataBus_;
    std::array<Word, shape.piecesInLine> banks_{};
    unsigned banksTaken_ = 0;
    bool fits_ = true;
};

} // namespace multimax::hardware
