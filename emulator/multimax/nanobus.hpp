// The timing of the Nanobus and the memory banks behind it. Transactions are split (recalled): a
// request takes one cycle of the address bus, and its data a later cycle of the data bus.
#pragma once

#include "emulator/multimax/calendar.hpp"

namespace multimax::hardware {

struct BusCounters {
    std::uint64_t reads = 0;
    std::uint64_t writes = 0;
    std::uint64_t interlocked = 0;
    std::uint64_t dataCycles = 0;

    bool operator==(const BusCounters&) const = default;
};

class Nanobus {
public:
    struct Outcome {
        BusCycle done;
        BusCycle delay; // the cycles lost to other transactions
    };

    explicit Nanobus(const Settings& settings);

    // Done when the last of the bytes has arrived.
    Outcome read(PhysicalAddress address, unsigned bytes, BusCycle requested);

    // Done when a bank has accepted the data.
    Outcome write(PhysicalAddress address, BusCycle requested);

    // A read and a write that the bank does back to back. Done when the old value has arrived.
    Outcome interlock(PhysicalAddress address, BusCycle requested);

    // The bus's part in an access to the control card; done when the request has been sent.
    Outcome control(bool isWrite, BusCycle requested);

    BusCounters counters;

private:
    BusCycle sendAddress(BusCycle requested);
    BusCycle sendData(BusCycle earliest);
    Calendar& bank(PhysicalAddress address);

    unsigned arbitrationCycles_;
    unsigned bankCycles_;
    unsigned dataShift_;
    unsigned bankMask_;
    unsigned bankShift_;
    Calendar addressBus_;
    Calendar dataBus_;
    std::vector<Calendar> banks_;
};

// Inline, since every store comes this way.

inline BusCycle Nanobus::sendAddress(BusCycle requested) {
    return addressBus_.reserve<true>(requested + arbitrationCycles_) + 1;
}

inline BusCycle Nanobus::sendData(BusCycle earliest) {
    ++counters.dataCycles;
    return dataBus_.reserve<true>(earliest) + 1;
}

inline Calendar& Nanobus::bank(PhysicalAddress address) {
    return banks_[address >> dataShift_ & bankMask_];
}

inline Nanobus::Outcome Nanobus::write(PhysicalAddress address, BusCycle requested) {
    ++counters.writes;
    const BusCycle done = bank(address).reserve(sendData(sendAddress(requested)));
    return {done, done - (requested + arbitrationCycles_ + 2)};
}

} // namespace multimax::hardware
