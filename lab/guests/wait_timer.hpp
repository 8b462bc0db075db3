// Times a CPU's waits for a lock or for work.
#pragma once

#include "emulator/multimax/machine.hpp"

namespace multimax::lab {

// What a kernel's loops wait for.
enum class Wait : std::uint8_t { None, Lock, Work };

struct WaitTimes {
    ns32000::Clock lockWait = 0;
    ns32000::Clock idle = 0;
    ns32000::Clock stalledWhileWaiting = 0; // the wait states within those two
};

// It hears only where a wait begins and ends, so the loop between needs no watching, and the
// emulator can take its shortcuts through it. Its times are of the waits that have ended.
class WaitTimer : public WaitTimes {
public:
    struct Reading {
        ns32000::Clock clock = 0;
        ns32000::Clock stalled = 0; // the wait states so far

        static Reading of(const hardware::Processor& processor) {
            const hardware::ProcessorCounters& counters = processor.counters;
            return {processor.cpu.clock, counters.memoryClocks + counters.busWaitClocks};
        }
        static Reading before(const hardware::Observer::Executed& instruction) {
            const Reading after = of(instruction.processor);
            return {after.clock - instruction.clocks,
                    after.stalled - instruction.memoryClocks - instruction.busWaitClocks};
        }
    };

    // Ends the wait under way, if there is one.
    void begin(Wait wait, Reading now) {
        if (wait_ != Wait::None) {
            (wait_ == Wait::Lock ? lockWait : idle) += now.clock - since_.clock;
            stalledWhileWaiting += now.stalled - since_.stalled;
        }
        wait_ = wait;
        since_ = now;
    }

private:
    Wait wait_ = Wait::None;
    Reading since_;
};

} // namespace multimax::lab
