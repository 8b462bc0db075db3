#pragma once

#include "emulator/multimax/backplane.hpp"

namespace multimax::hardware {

// The half of a cache controller that faces the Nanobus: how long each transaction keeps the CPU
// waiting.
class alignas(64) BusInterface : public ns32000::Bus {
protected:
    using Kind = Observer::Transaction::Kind;

    BusInterface(Backplane& backplane, Processor& processor)
        : backplane_(backplane), processor_(processor),
          missLogicClocks_(backplane.time.clocksIn(backplane.settings.missLogicNs / 1e3)) {}

    // The CPU waits for its own posted writes, and then for the whole transaction.
    template <class Transaction>
    [[gnu::always_inline]] void await(Kind kind, PhysicalAddress address, unsigned bytes,
                                      Clock& clock) {
        stall(clock, processor_.writeBuffer.drained());
        if (backplane_.options.seed != 0) [[unlikely]]
            stall(clock, clock + randomDelay());
        const auto [done, delay] = transact<Transaction>(kind, address, bytes, clock);
        processor_.counters.memoryClocks += done - delay - clock + missLogicClocks_;
        processor_.counters.busWaitClocks += delay;
        clock = done + missLogicClocks_;
    }

    // The CPU waits only for a place in its write buffer.
    [[gnu::always_inline]] void postWrite(PhysicalAddress address, unsigned bytes, Clock& clock) {
        if (processor_.writeBuffer.depth() == 1) [[likely]]
            post(address, bytes, clock); // which the compiler simplifies for this depth
        else
            postAtAnyDepth(address, bytes, clock);
    }

    std::uint32_t readDevice(PhysicalAddress address, unsigned bytes, Clock& clock);
    void writeDevice(PhysicalAddress address, unsigned bytes, std::uint32_t value, Clock& clock);

    Backplane& backplane_;
    Processor& processor_;

private:
    struct Completion {
        Clock done;
        Clock delay; // the part that other transactions caused
    };

    template <class Transaction>
    [[gnu::always_inline]] Completion transact(Kind kind, PhysicalAddress address, unsigned bytes,
                                               Clock requested) {
        const TimeBase& time = backplane_.time;
        const Observers& observers = backplane_.observers;
        const Nanobus::Outcome outcome =
            backplane_.bus.transact<Transaction>(address, time.cycleAt(requested));
        const Clock done = time.clockAt(outcome.done);
        if (observers.watchBus()) [[unlikely]]
            report(kind, address, bytes, requested, {done, done - time.clockAt(outcome.alone)});
        return {done, done - time.clockAt(outcome.alone)};
    }

    [[gnu::always_inline]] void post(PhysicalAddress address, unsigned bytes, Clock& clock) {
        WriteBuffer& buffer = processor_.writeBuffer;
        stall(clock, buffer.nextFree());
        const Clock requested = buffer.reachesBus(clock);
        buffer.post(transact<transaction::Write>(Kind::Write, address, bytes, requested).done);
    }

    void stall(Clock& clock, Clock until) {
        until = std::max(until, clock);
        processor_.counters.busWaitClocks += until - clock;
        clock = until;
    }

    void postAtAnyDepth(PhysicalAddress address, unsigned bytes, Clock& clock);
    template <bool IsWrite>
    void awaitDevice(Device& device, PhysicalAddress address, unsigned bytes, Clock& clock);
    Clock randomDelay();
    void report(Kind kind, PhysicalAddress address, unsigned bytes, Clock requested,
                Completion completion);

    Clock missLogicClocks_;
};

} // namespace multimax::hardware
