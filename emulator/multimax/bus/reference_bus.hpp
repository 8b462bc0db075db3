// The timing of the Nanobus, written for reading. The machine uses the quicker Nanobus, and the
// tests hold that to this.
#pragma once

#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <set>
#include <vector>

namespace multimax::hardware {

// Has a set of busy cycles for each resource. Each function returns when its transaction is done.
class ReferenceBus {
public:
    explicit ReferenceBus(const Settings& settings) : settings_(settings), banks_(settings.banks) {}

    BusCycle read(PhysicalAddress address, unsigned bytes, BusCycle requested) {
        const BusCycle addressed = sendAddress(requested);
        BusCycle done = 0;
        for (unsigned offset = 0; offset < bytes; offset += settings_.busDataBytes) {
            const BusCycle start =
                occupy(bank(address / bytes * bytes + offset), addressed, settings_.bankCycles);
            done = std::max(done, sendData(start + settings_.bankCycles));
        }
        return done;
    }
    BusCycle write(PhysicalAddress address, BusCycle requested) {
        return occupy(bank(address), sendData(sendAddress(requested)), settings_.bankCycles);
    }
    BusCycle interlock(PhysicalAddress address, BusCycle requested) {
        const BusCycle start =
            occupy(bank(address), sendData(sendAddress(requested)), 2 * settings_.bankCycles);
        return sendData(start + settings_.bankCycles);
    }

private:
    using Busy = std::set<BusCycle>;

    // Takes the first run of free cycles that is long enough, and returns its start.
    static BusCycle occupy(Busy& busy, BusCycle start, unsigned length) {
        for (auto next = busy.lower_bound(start); next != busy.end() && *next < start + length;
             ++next)
            start = *next + 1;
        for (unsigned n = 0; n < length; ++n)
            busy.insert(start + n);
        return start;
    }
    BusCycle sendAddress(BusCycle requested) {
        return occupy(addressBus_, requested + settings_.arbitrationCycles, 1) + 1;
    }
    BusCycle sendData(BusCycle earliest) { return occupy(dataBus_, earliest, 1) + 1; }
    Busy& bank(PhysicalAddress address) {
        return banks_[address / settings_.busDataBytes % settings_.banks];
    }

    Settings settings_;
    Busy addressBus_, dataBus_;
    std::vector<Busy> banks_;
};

} // namespace multimax::hardware
