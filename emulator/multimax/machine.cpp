#include "emulator/multimax/machine.hpp"

#include "emulator/ns32000/run_ahead.hpp"

#include <cstring>

namespace multimax::hardware {

using ns32000::Trap;

namespace {

Turn nextTurn(const Processor& processor) {
    return processor.cpu.halted ? TurnOrder::never : turnAt(processor.cpu.clock, processor.number);
}

} // namespace

Machine::Machine(const Settings& figures, std::span<const std::uint8_t> romImage,
                 const RunOptions& runOptions)
    : settings(figures), options(runOptions), time(figures), memory(figures), bus(figures),
      controlCard(figures), rom_(romImage.begin(), romImage.end()) {
    rom_.resize(address_map::rom.bytes);
    for (unsigned number = 0; number < settings.cpus; ++number)
        processors_.push_back(std::make_unique<Processor>(*this, number));
}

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
    for (const Watch& watch : watches_) {
        const std::uint32_t offset = address - watch.first;
        const std::uint8_t mark = offset < watch.marks.size() ? watch.marks[offset] : 0;
        if (mark != 0 || watch.marks.empty())
            watch.observer->executed({processor, address, mark, cpu.clock - start,
                                      processor.counters.memoryClocks - before.memoryClocks,
                                      processor.counters.busWaitClocks - before.busWaitClocks,
                                      times});
    }
    return trap;
}

[[gnu::always_inline]] inline void Machine::stepExactly(Processor& processor) {
    if (const Trap trap = step(processor); trap != Trap::None || processor.cpu.halted) [[unlikely]]
        interrupted(processor, trap);
}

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

[[gnu::always_inline]] inline void Machine::stepQuickly(Processor& processor) {
    ns32000::Cpu& cpu = processor.cpu;
    cpu.settle();
    if (!cpu.isReady()) [[unlikely]]
        stepSlowly(processor);
    else if (const Trap trap = cpu.stepReady(); trap != Trap::None) [[unlikely]]
        interrupted(processor, trap);
}

// Returns the CPU's next turn.
[[gnu::always_inline]] inline Turn Machine::runAhead(Processor& processor) {
    ns32000::Cpu& cpu = processor.cpu;
    cpu.runAhead();
    if (cpu.caughtInLoop()) [[unlikely]]
        processor.spin.found(cpu.takeLap());
    else if (!processor.spin.isSpinning(cpu)) [[likely]]
        return nextTurn(processor);
    processor.asleep = true;
    return TurnOrder::never;
}

template <bool Exact>
[[gnu::noinline]] void Machine::takeTurns() {
    for (Turn turn = turns_.first(); turn < limit_;) {
        const std::size_t number = cpuOf(turn);
        Processor& processor = *processors_[number];
        turns_.withdraw(number);
        Turn own = turn;
        do {
            turn_ = own;
            Exact ? stepExactly(processor) : stepQuickly(processor);
            turn = turns_.first();
            own = Exact ? nextTurn(processor) : runAhead(processor);
        } while (__builtin_expect(own < turn, 0) && own < limit_);
        turns_.enter(number, own);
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

// Puts a CPU that has slept, or has run ahead, where it would be had it kept to its turns.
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
        stepQuickly(processor);
    cpu.settle();
    return true;
}

// Must come before the write itself: a sleeper has yet to read the old value.
void Machine::invalidate(std::uint32_t line, CpuSet holders, bool counted) {
    const PhysicalAddress address = line * settings.lineBytes;
    const bool mayBeCode = memory.decoded.hasPage(address);
    CpuSet moved = 0;
    for (CpuSet left = holders; left != 0; left &= left - 1) {
        Processor& holder = *processors_[lowestBit(left)];
        if (mayBeCode || holder.cpu.mayHaveReadAhead(line) ||
            (holder.asleep && !holder.spin.lap().ranAhead)) [[unlikely]]
            moved |= bringToPresent(holder) ? left & -left : 0;
        holder.cache.drop(line);
        ++holder.cpu.disturbances;
        holder.counters.invalidations += counted ? 1 : 0;
    }
    memory.sharers[line] &= ~holders;
    if (mayBeCode)
        memory.decoded.lost(address, settings.lineBytes, holders);
    for (; moved != 0; moved &= moved - 1) {
        const unsigned number = lowestBit(moved);
        const Turn turn = runAhead(*processors_[number]);
        turns_.withdraw(number);
        turns_.enter(number, turn);
    }
}

std::uint32_t Machine::peek(PhysicalAddress address) const {
    std::uint32_t word = 0;
    std::memcpy(&word, &memory.bytes[address], sizeof word);
    return word;
}

void Machine::poke(PhysicalAddress address, std::span<const std::uint8_t> bytes) {
    while (!bytes.empty()) {
        const std::uint32_t line = address / settings.lineBytes;
        const auto count = static_cast<std::uint32_t>(
            std::min<std::size_t>(bytes.size(), (line + 1) * settings.lineBytes - address));
        if (memory.sharers[line] != 0)
            invalidate(line, memory.sharers[line], false);
        std::memcpy(memory.change(address, count), bytes.data(), count);
        address += count;
        bytes = bytes.subspan(count);
    }
}

void Machine::poke(PhysicalAddress address, std::uint32_t word) {
    poke(address, std::bit_cast<std::array<std::uint8_t, sizeof word>>(word));
}

Machine::Snapshot Machine::save() {
    Snapshot snapshot{{}, memory.save(), localRam_, bus, controlCard, updates_, turn_};
    for (const auto& processor : processors_)
        snapshot.processors.push_back(processor->save());
    return snapshot;
}

void Machine::restore(const Snapshot& snapshot) {
    for (const auto& processor : processors_)
        processor->restore(snapshot.processors[processor->number]);
    memory.restore(snapshot.memory);
    localRam_ = snapshot.localRam;
    bus = snapshot.bus;
    controlCard = snapshot.controlCard;
    updates_ = snapshot.updates;
    turn_ = snapshot.turn;
}

void Machine::observe(Observer* observer, ns32000::VirtualAddress first,
                      std::vector<std::uint8_t> marks) {
    auto watch = std::ranges::find(watches_, observer, &Watch::observer);
    if (watch == watches_.end())
        watch = watches_.emplace(watch);
    *watch = {observer, first, std::move(marks)};
    mergeMarks();
}

void Machine::stopObserving(Observer* observer) {
    std::erase_if(watches_, [&](const Watch& watch) { return watch.observer == observer; });
    std::erase(busObservers_, observer);
    mergeMarks();
}

void Machine::mergeMarks() {
    marked_.clear();
    allMarked_ = false;
    for (const Watch& watch : watches_) {
        allMarked_ |= watch.marks.empty();
        marked_.resize(std::max(marked_.size(), watch.first + watch.marks.size()));
        for (std::size_t n = 0; n < watch.marks.size(); ++n)
            marked_[watch.first + n] |= watch.marks[n];
    }
    memory.decoded.forgetAll(); // and with it, which instructions CPUs may run ahead through
}

} // namespace multimax::hardware
