// Two ways for a transaction to take cycles in the bus's calendar. Each take...() takes the first
// open cycle from the given one on, and returns it.
#pragma once

#include "emulator/multimax/calendar.hpp"

#include <array>
#include <cstring>

namespace multimax::hardware {

enum BusResource : unsigned { AddressBus, DataBus, FirstBank };

// What the settings make of the bus. A piece is as wide as its data path; pieces go round the
// banks.
struct BusShape {
    constexpr explicit BusShape(const Settings& settings)
        : arbitrationCycles(settings.arbitrationCycles), bankCycles(settings.bankCycles),
          pieceShift(std::countr_zero(settings.busDataBytes)), banks(settings.banks),
          piecesInLine(std::max(settings.lineBytes / settings.busDataBytes, 1U)) {
        for (unsigned piece = 0; piece < piecesInLine; ++piece)
            lineCycles = std::max(lineCycles, (piece / banks + 1) * bankCycles) + 1;
        // Every CPU may have a full write buffer and several misses ahead of a request.
        ringWords =
            Calendar::wordsFor(BusCycle{mostCpus} * (16 + 8 * piecesInLine) * (bankCycles + 2));
    }

    bool operator==(const BusShape&) const = default;

    constexpr unsigned bankOf(std::uint32_t piece) const {
        return FirstBank + (piece & (banks - 1));
    }

    // A bit for each cycle in which these accesses keep another from starting: during them, or so
    // shortly before as to run into them.
    constexpr std::uint64_t clashesWith(unsigned accesses) const {
        return (std::uint64_t{1} << ((accesses + 1) * bankCycles - 1)) - 1;
    }

    unsigned arbitrationCycles;
    unsigned bankCycles;
    unsigned pieceShift;
    unsigned banks;
    unsigned piecesInLine;
    unsigned lineCycles = 0; // from the address to the last piece, on an idle bus
    std::size_t ringWords = 0;
};

inline constexpr BusShape standardBus{Settings{}};

// For any bus, and any length of queue.
class FarBooking {
public:
    using Moment = BusCycle;

    FarBooking(Calendar& calendar, const BusShape& shape, BusCycle granted)
        : calendar_(calendar), shape_(shape), granted_(granted) {
        calendar.reach(granted);
    }

    Moment granted() const { return granted_; }
    static Moment after(Moment moment, unsigned cycles) { return moment + cycles; }

    [[gnu::always_inline]] Moment takeAddressBus(Moment earliest) {
        return ring(AddressBus).take(earliest);
    }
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
// then holds all that matters, and a moment is one bit of a word, or none if it lies beyond. So no
// step waits for the host's memory. The calendar is not changed until confirm().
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

    Moment granted() const { return granted_; }
    static Moment after(Moment moment, unsigned cycles) { return moment << cycles; }
    BusCycle cycleOf(Moment moment) const { return first_ + lowestBit(moment); }

    [[gnu::always_inline]] Moment takeAddressBus(Moment earliest) {
        return take(addressBus_, earliest);
    }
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
