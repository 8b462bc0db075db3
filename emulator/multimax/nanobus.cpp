#include "emulator/multimax/nanobus.hpp"

#include <algorithm>

namespace multimax::hardware {

Nanobus::Nanobus(const Settings& settings)
    : arbitrationCycles_(settings.arbitrationCycles), bankCycles_(settings.bankCycles),
      dataShift_(std::countr_zero(settings.busDataBytes)), bankMask_(settings.banks - 1),
      bankShift_(std::countr_zero(settings.banks)),
      banks_(settings.banks, Calendar(settings.bankCycles)) {}

Nanobus::Outcome Nanobus::read(PhysicalAddress address, unsigned bytes, BusCycle requested) {
    ++counters.reads;
    const BusCycle addressed = sendAddress(requested);
    BusCycle done = 0;
    BusCycle alone = 0;
    for (unsigned piece = 0; piece << dataShift_ < bytes; ++piece) {
        Calendar& holder = bank(address + (piece << dataShift_));
        done = std::max(done, sendData(holder.reserve(addressed) + bankCycles_));
        const BusCycle readAlone = ((piece >> bankShift_) + 1) * bankCycles_;
        alone = std::max(alone, readAlone) + 1;
    }
    alone += requested + arbitrationCycles_ + 1;
    return {done, done - std::min(done, alone)};
}

Nanobus::Outcome Nanobus::interlock(PhysicalAddress address, BusCycle requested) {
    ++counters.interlocked;
    const BusCycle start = bank(address).reserveTwice(sendData(sendAddress(requested)));
    const BusCycle done = sendData(start + bankCycles_);
    return {done, done - (requested + arbitrationCycles_ + 3 + bankCycles_)};
}

Nanobus::Outcome Nanobus::control(bool isWrite, BusCycle requested) {
    ++(isWrite ? counters.writes : counters.reads);
    const BusCycle done = sendData(sendAddress(requested));
    return {done, done - (requested + arbitrationCycles_ + 2)};
}

} // namespace multimax::hardware
