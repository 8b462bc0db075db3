#pragma once

#include "lab/computer.hpp"

namespace multimax::lab {

// Explains the time between one instruction of a CPU and its next, which no observer is told of.
class ShimClock {
public:
    using Clock = ns32000::Clock;

    // In the order in which they pass.
    struct Gap {
        Clock call = 0;      // the shim's cost for what the last instruction asked of it
        Clock absent = 0;    // with no process of the job's on the CPU
        Clock switching = 0; // its cost for putting one there
    };

    // Takes what the shim has charged to the CPU so far as explained.
    void catchUp(const Computer& computer, unsigned cpu) {
        explained_ = computer.system.scheduler().systemClocks(cpu);
    }

    // For a gap that ends with an instruction, or that has not ended yet.
    Gap explain(const Computer& computer, unsigned cpu, Clock clocks, bool newProcess) const {
        const Clock charged = computer.system.scheduler().systemClocks(cpu) - explained_;
        const Clock shim = std::min(charged, clocks);
        const bool placed =
            computer.system.scheduler().runningOn(cpu) != nullptr && (newProcess || shim < clocks);
        const Clock cost = computer.machine.time.clocksIn(computer.settings.umax.contextSwitch);
        const Clock switching = placed ? std::min(shim, cost) : 0;
        return {shim - switching, clocks - shim, switching};
    }

private:
    Clock explained_ = 0;
};

} // namespace multimax::lab
