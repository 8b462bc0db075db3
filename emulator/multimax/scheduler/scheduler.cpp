#include "emulator/multimax/scheduler/scheduler.hpp"

namespace multimax::hardware {

using ns32000::Trap;

namespace {

[[gnu::always_inline]] inline Timestamp nextTimestamp(const Processor& processor) {
    return processor.cpu.halted ? never : timestampOf(processor.cpu.clock, processor.number);
}

[[gnu::always_inline]] inline Timestamp afterRunningAhead(Processor& processor) {
    return processor.cpu.runAhead() ? never : nextTimestamp(processor);
}

} // namespace

// What the machine means: one instruction at a time, always of the CPU that is furthest behind.
[[gnu::noinline]] void Scheduler::exactLoop() {
    for (Timestamp next = queue_.first(); next < limit_;) {
        Processor& processor = *processors_[cpuOf(next)];
        queue_.withdraw(cpuOf(next));
        const Timestamp rival = queue_.first();
        do {
            now_ = next;
            const Trap trap = observers_.watch(processor.cpu.pc()) ? observers_.step(processor, 1)
                                                                   : processor.cpu.step();
            if (trap != Trap::None || processor.cpu.halted) [[unlikely]]
                trapOrHalt(processor, trap);
            next = nextTimestamp(processor);
        } while (next < rival && next < limit_);
        queue_.enter(processor.number, next);
        next = std::min(next, rival);
    }
}

// The same, but after each step the CPU runs ahead, or sleeps. The next CPU and its handler are
// looked up before that, to hide the host's misprediction of the call to the handler.
[[gnu::noinline]] void Scheduler::defaultLoop() {
    struct Next {
        Timestamp timestamp;
        Processor* processor;
        ns32000::InOrder handler;
    };
    const auto lookUp = [&](Timestamp timestamp) {
        Processor* processor = processors_[cpuOf(timestamp)];
        return Next{timestamp, processor, processor->cpu.nextHandler()};
    };
    for (Next next = lookUp(queue_.first()); next.timestamp < limit_;) {
        const std::size_t number = cpuOf(next.timestamp);
        Processor& processor = *next.processor;
        queue_.withdraw(number);
        for (;;) {
            now_ = next.timestamp;
            const Trap trap = processor.cpu.stepInOrder(next.handler);
            if (trap != Trap::None || processor.cpu.halted) [[unlikely]]
                trapOrHalt(processor, trap);
            next = lookUp(queue_.first());
            const Timestamp own = afterRunningAhead(processor);
            if (own >= next.timestamp || own >= limit_) [[likely]] {
                queue_.enter(number, own);
                break;
            }
            next.timestamp = own;
            next.handler = processor.cpu.nextHandler();
        }
    }
}

Stop Scheduler::run(Clock limit, bool returnsUserTraps) {
    stop_ = {};
    returnsUserTraps_ = returnsUserTraps;
    limit = std::min(limit, clockOf(never));
    do {
        devices_.fireEventsDueBy(clockOf(now_));
        runUntil(stop_.requested ? 0 : std::min(limit, devices_.nextEvent()));
    } while (stop_.reason == Stop::Reason::Limit && clockOf(now_) < limit);
    if (stop_.reason == Stop::Reason::Limit && queue_.first() == never &&
        devices_.nextEvent() == noEvent)
        stop_.reason = Stop::Reason::Stuck;
    return stop_;
}

void Scheduler::runUntil(Clock limit) {
    const std::span processors(processors_.data(), cpuCount_);
    limit_ = timestampOf(limit);
    queue_.clear();
    for (Processor* processor : processors) {
        processor->cpu.restart();
        queue_.enter(processor->number, nextTimestamp(*processor));
    }
    observers_.resuming();
    exact_ ? exactLoop() : defaultLoop();
    now_ = std::max(now_, limit_);
    for (Processor* processor : processors)
        processor->cpu.synchronize(presentFor(processor->number));
    observers_.paused();
}

void Scheduler::requeue(CpuSet cpus) {
    forEachCpu(cpus, [&](unsigned number) {
        const Timestamp next = afterRunningAhead(*processors_[number]);
        queue_.withdraw(number);
        queue_.enter(number, next);
    });
}

void Scheduler::trapOrHalt(Processor& processor, Trap trap) {
    ns32000::Cpu& cpu = processor.cpu;
    if (trap != Trap::None && returnsUserTraps_ && cpu.registers.test(ns32000::psr::user))
        return stopFor(Stop::Reason::Trap, processor.number, trap);
    if (trap != Trap::None)
        cpu.enterTrap(trap);
    if (cpu.halted)
        stopFor(Stop::Reason::Halt, processor.number);
}

void Scheduler::stopFor(Stop::Reason reason, unsigned cpu, Trap trap) {
    stop_ = {reason, cpu, trap, stop_.requested};
    limit_ = 0;
}

void Scheduler::requestStop() {
    stop_.requested = true;
    if (stop_.reason == Stop::Reason::Limit)
        stop_.reason = Stop::Reason::Requested;
    limit_ = 0;
}

} // namespace multimax::hardware
