// Times each CPU's waits for a lock or for work.
#pragma once

#include "emulator/multimax/machine.hpp"
#include "lab/joyce_image.hpp"

namespace multimax::lab {

// It hears only where a wait begins and ends, so the loop between needs no watching, and the
// emulator can take its shortcuts through it.
class WaitTimer {
public:
    using Clock = ns32000::Clock;

    struct Moment {
        Clock clock = 0;
        Clock stalled = 0; // the wait states so far

        static Moment of(const hardware::Processor& processor) {
            const hardware::ProcessorCounters& counters = processor.counters;
            return {processor.cpu.clock, counters.memoryClocks + counters.busWaitClocks};
        }
        static Moment before(const hardware::Observer::Executed& instruction) {
            const Moment after = of(instruction.processor);
            return {after.clock - instruction.clocks,
                    after.stalled - instruction.memoryClocks - instruction.busWaitClocks};
        }
    };

    // Ends the wait under way, if there is one.
    void begin(Wait wait, Moment now) {
        if (wait_ != Wait::None) {
            (wait_ == Wait::Lock ? lockWait : idle) += now.clock - since_.clock;
            stalledWhileWaiting += now.stalled - since_.stalled;
        }
        wait_ = wait;
        since_ = now;
    }

    // Of the waits that have ended.
    Clock lockWait = 0;
    Clock idle = 0;
    Clock stalledWhileWaiting = 0; // the wait states within those two

private:
    Wait wait_ = Wait::None;
    Moment since_;
};

} // namespace multimax::lab
