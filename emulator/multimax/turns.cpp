// The order in which CPUs act: the exact loop, and the default one with its shortcuts.
#include "emulator/multimax/machine.hpp"

#include "emulator/ns32000/run_ahead.hpp"

namespace multimax::hardware {

using ns32000::Trap;

namespace {

Turn nextTurn(const Processor& processor) {
    return processor.cpu.halted ? TurnOrder::never : turnAt(processor.cpu.clock, processor.number);
}

// Whether what it has run ahead or slept through may have read the line as data.
bool mayDependOn(const Processor& processor, std::uint32_t line) {
    return processor.cpu.mayHaveReadAhead(line) ||
           (processor.asleep && !processor.spin.lap().ranAhead);
}

} // namespace

inline bool Machine::isMarked(const Processor& processor) const {
    const ns32000::VirtualAddress address = processor.cpu.pc();
    return allMarked_ || (address < marked_.size() && marked_[address] != 0);
}

[[gnu::always_inline]] inline Trap Machine::step(Processor& processor, std::uint64_t times) {
    return isMarked(processor) ? stepObserved(processor, times) : processor.cpu.step();
}

Trap Machine::stepObserved(Processor& processor, std::uint64_t times) {
    ns32000::Cpu& cpu = processor.cpu;
    const ns32000::VirtualAddress address = cpu.registers.r[ns32000::Pc];
    const Clock start = cpu.clock;
    const ProcessorCounters before = processor.counters;
    const Trap trap = cpu.step();
    Observer::Executed executed{processor,
                                address,
                                0,
                                cpu.clock - start,
                                processor.counters.memoryClocks - before.memoryClocks,
                                processor.counters.busWaitClocks - before.busWaitClocks,
                                times};
    for (const Watch& watch : watches_) {
        const std::uint32_t offset = address - watch.first;
        executed.mark = offset < watch.marks.size() ? watch.marks[offset] : 0;
        if (executed.mark != 0 || watch.marks.empty())
            watch.observer->executed(executed);
    }
    return trap;
}

[[gnu::always_inline]] inline void Machine::stepExactly(Processor& processor) {
    if (const Trap trap = step(processor); trap != Trap::None || processor.cpu.halted) [[unlikely]]
        interrupted(processor, trap);
}

// For an instruction that is new to the CPU, or watched.
[[gnu::noinline]] void Machine::stepSlowly(Processor& processor) {
    ns32000::Cpu& cpu = processor.cpu;
    const bool marked = isMarked(processor);
    const Trap trap = marked ? stepObserved(processor, 1) : cpu.step();
    if (trap != Trap::None || cpu.halted) [[unlikely]] {
        cpu.forgetUpcoming();
        return interrupted(processor, trap);
    }
    if (!marked)
        cpu.makeLastReady();
    cpu.findUpcoming();
}

[[gnu::always_inline]] inline void Machine::stepQuickly(Processor& processor,
                                                        ns32000::InTurn ready) {
    ns32000::Cpu& cpu = processor.cpu;
    cpu.settle();
    if (ready == nullptr) [[unlikely]]
        stepSlowly(processor);
    else if (const Trap trap = cpu.stepReady(ready); trap != Trap::None) [[unlikely]]
        interrupted(processor, trap);
}

// Returns the CPU's next turn.
[[gnu::always_inline]] inline Turn Machine::runAhead(Processor& processor) {
    ns32000::Cpu& cpu = processor.cpu;
    cpu.runAhead();
    if (cpu.caughtInLoop()) [[unlikely]]
        processor.spin.found(cpu.takeLap());
    else if (!processor.spin.isSpinning(cpu) || cpu.halted) [[likely]]
        return nextTurn(processor);
    processor.asleep = true;
    return TurnOrder::never;
}

// The host cannot guess whose turn is next, nor what that CPU will do, and pays for the wrong
// guess until it knows better. So both are looked up before the present CPU has run ahead.
template <bool Exact>
[[gnu::noinline]] void Machine::takeTurns() {
    struct Next {
        Turn turn;
        Processor* processor;
        ns32000::InTurn ready;
    };
    const auto lookUp = [&](Turn turn) {
        Processor* processor = processors_[cpuOf(turn)].get();
        return Next{turn, processor, Exact ? nullptr : processor->cpu.readyHandler()};
    };
    for (Next next = lookUp(turns_.first()); next.turn < limit_;) {
        const std::size_t number = cpuOf(next.turn);
        Processor& processor = *next.processor;
        turns_.withdraw(number);
        for (;;) {
            turn_ = next.turn;
            Exact ? stepExactly(processor) : stepQuickly(processor, next.ready);
            next = lookUp(turns_.first());
            const Turn own = Exact ? nextTurn(processor) : runAhead(processor);
            if (own >= next.turn || own >= limit_) [[likely]] {
                turns_.enter(number, own);
                break;
            }
            next.turn = own;
            next.ready = Exact ? nullptr : processor.cpu.readyHandler();
        }
    }
}

Stop Machine::run(Clock limit) {
    stop_ = {};
    turns_.clear();
    limit_ = turnAt(std::min(limit, clockOf(TurnOrder::never)));
    for (const auto& processor : processors_) {
        processor->cpu.forgetUpcoming(); // the host may have changed anything
        turns_.enter(processor->number, nextTurn(*processor));
    }
    for (const Watch& watch : watches_)
        watch.observer->resuming();
    plain_ = bus.isStandard() && settings.cacheKbytes != 0 && settings.writeBuffer == 1 &&
             !settings.writeAllocate && options.seed == 0 && busObservers_.empty();
    options.exact ? takeTurns<true>() : takeTurns<false>();

    if (stop_.reason == Stop::Reason::Limit) {
        turn_ = std::max(turn_, limit_);
        if (turns_.first() == TurnOrder::never)
            stop_.reason = Stop::Reason::Stuck;
    }
    for (const auto& processor : processors_)
        bringToPresent(*processor);
    for (const Watch& watch : watches_)
        watch.observer->paused();
    return stop_;
}

void Machine::interrupted(Processor& processor, Trap trap) {
    ns32000::Cpu& cpu = processor.cpu;
    if (trap != Trap::None && hostTakesUserTraps && cpu.registers.test(ns32000::psr::user))
        return stopAfterThis({Stop::Reason::Trap, processor.number, trap});
    if (trap != Trap::None)
        cpu.enterTrap(trap);
    if (cpu.halted)
        stopAfterThis({Stop::Reason::Halt, processor.number});
}

void Machine::stopAfterThis(const Stop& stop) {
    stop_ = stop;
    limit_ = 0;
}

void Machine::skipLaps(Processor& sleeper) {
    ns32000::Cpu& cpu = sleeper.cpu;
    const SpinDetector::Lap lap = sleeper.spin.lap();
    std::uint64_t laps = now() > cpu.clock ? (now() - cpu.clock) / lap.clocks : 0;
    // One lap is really executed, so that an observer sees each instruction, and stands for all.
    if (!lap.ranAhead && laps != 0) {
        for (const Clock end = cpu.clock + lap.clocks; cpu.clock < end;)
            step(sleeper, laps);
        --laps;
    }
    cpu.clock += laps * lap.clocks;
    cpu.instructions += laps * lap.instructions;
    cpu.hits += laps * lap.hits;
    skippedInstructions_ += laps * lap.instructions;
}

// Puts a CPU that has slept, or has run ahead, where it would be had it kept to its turns. Returns
// whether that changed anything.
bool Machine::bringToPresent(Processor& processor) {
    ns32000::Cpu& cpu = processor.cpu;
    const Clock firstNotDue = now() + (processor.number < cpuOf(turn_) ? 1 : 0);
    if (cpu.isAheadOf(firstNotDue)) {
        cpu.rollBack();
    } else if (processor.asleep) {
        skipLaps(processor);
    } else {
        cpu.settle();
        return false;
    }
    processor.asleep = false;
    cpu.findUpcoming();
    while (cpu.clock < firstNotDue)
        stepQuickly(processor, cpu.readyHandler());
    cpu.settle();
    return true;
}

// Must come before the write itself: a sleeper has yet to read the old value.
void Machine::invalidate(std::uint32_t line, CpuSet holders, bool counted) {
    const PhysicalAddress address = line * settings.lineBytes;
    const bool mayBeCode = memory.decoded.hasPage(address);
    CpuSet moved = 0;
    for (CpuSet left = holders; left != 0; left &= left - 1) {
        Processor& holder = *processors_[std::countr_zero(left)];
        if (mayBeCode || mayDependOn(holder, line)) [[unlikely]]
            moved |= bringToPresent(holder) ? left & -left : 0;
        holder.cache.drop(line);
        ++holder.cpu.disturbances;
        holder.counters.invalidations += counted ? 1 : 0;
    }
    memory.sharers[line] &= ~holders;
    if (mayBeCode)
        memory.decoded.lost(address, settings.lineBytes, holders);
    // Only now, or they would read the line again.
    for (; moved != 0; moved &= moved - 1) {
        const unsigned number = std::countr_zero(moved);
        const Turn turn = runAhead(*processors_[number]);
        turns_.withdraw(number);
        turns_.enter(number, turn);
    }
}

} // namespace multimax::hardware
