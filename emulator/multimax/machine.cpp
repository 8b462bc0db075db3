#include "emulator/multimax/machine.hpp"

#include "emulator/ns32000/run_ahead.hpp"

#include <cstring>

namespace multimax::hardware {

using ns32000::Trap;

Machine::Machine(const Settings& figures, std::span<const std::uint8_t> romImage,
                 const RunOptions& runOptions)
    : settings(figures), options(runOptions), time(figures), memory(figures), bus(figures),
      controlCard(figures), rom_(romImage.begin(), romImage.end()) {
    rom_.resize(address_map::rom.bytes);
    for (unsigned number = 0; number < settings.cpus; ++number)
        processors_.push_back(std::make_unique<Processor>(*this, number));
}

[[gnu::always_inline]] inline Trap Machine::step(Processor& processor, std::uint64_t times) {
    const ns32000::VirtualAddress address = processor.cpu.registers.r[ns32000::Pc];
    if (allMarked_ || (address < marked_.size() && marked_[address] != 0))
        return stepObserved(processor, times);
    return processor.cpu.step();
}

Trap Machine::stepObserved(Processor& processor, std::uint64_t times) {
    ns32000::Cpu& cpu = processor.cpu;
    const ns32000::VirtualAddress address = cpu.registers.r[ns32000::Pc];
    const Clock start = cpu.clock;
    const ProcessorCounters before = processor.counters;
    const Trap trap = cpu.step();
    cpu.alwaysStepLast();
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

[[gnu::always_inline]] inline void Machine::takeTurn(Processor& processor) {
    ns32000::Cpu& cpu = processor.cpu;
    cpu.settle();
    const Trap trap = step(processor);
    if (trap != Trap::None || cpu.halted) [[unlikely]] {
        interrupted(processor, trap);
    } else if (!options.exact) {
        cpu.runAhead();
        processor.asleep = processor.spin.isSpinning(cpu);
    }
}

Stop Machine::run(Clock limit) {
    stop_ = {};
    limit_ = limit;
    Clock earliest = limit;
    for (const auto& processor : processors_)
        if (!processor->cpu.halted)
            earliest = std::min(earliest, processor->cpu.clock);
    turns_.reset(earliest);
    for (const auto& processor : processors_)
        if (!processor->cpu.halted)
            turns_.add(processor->number, processor->cpu.clock);

    while (limit_ != 0 && !turns_.empty()) {
        const auto [clock, number] = turns_.first();
        if (clock >= limit_)
            break;
        Processor& processor = *processors_[number];
        turns_.remove(number);
        if (processor.cpu.clock == clock) [[likely]] {
            turn_ = clock << cpuBits | number;
            takeTurn(processor);
        }
        if (!processor.asleep && !processor.cpu.halted) [[likely]]
            turns_.add(number, processor.cpu.clock);
    }

    if (stop_.reason == Stop::Reason::Limit) {
        turn_ = std::max(turn_, limit << cpuBits);
        if (turns_.empty())
            stop_.reason = Stop::Reason::Stuck;
    }
    for (const auto& processor : processors_)
        bringToPresent(*processor);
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

// One lap is really executed, so that the observer sees each instruction, and stands for all.
void Machine::skipLaps(Processor& sleeper) {
    ns32000::Cpu& cpu = sleeper.cpu;
    const SpinDetector::Lap lap = sleeper.spin.lap();
    const std::uint64_t laps = now() > cpu.clock ? (now() - cpu.clock) / lap.clocks : 0;
    if (laps == 0)
        return;
    for (const Clock end = cpu.clock + lap.clocks; cpu.clock < end;)
        step(sleeper, laps);
    cpu.clock += (laps - 1) * lap.clocks;
    cpu.instructions += (laps - 1) * lap.instructions;
    cpu.hits += (laps - 1) * lap.hits;
    skippedInstructions_ += (laps - 1) * lap.instructions;
}

// Puts a CPU that has slept, or has run ahead, where it would be had it kept to its turns.
void Machine::bringToPresent(Processor& processor) {
    ns32000::Cpu& cpu = processor.cpu;
    const Clock firstNotDue = now() + (processor.number < turn_ % mostCpus ? 1 : 0);
    if (cpu.isAheadOf(firstNotDue))
        cpu.rollBack();
    else if (processor.asleep)
        skipLaps(processor);
    else
        return cpu.settle();
    cpu.settle();
    while (cpu.clock < firstNotDue)
        step(processor);
    processor.asleep = false;
    turns_.remove(processor.number);
    turns_.add(processor.number, cpu.clock);
}

// Must come before the write itself: a sleeper has yet to read the old value.
void Machine::invalidate(std::uint32_t line, std::uint64_t holders, bool counted) {
    memory.sharers[line] &= ~holders;
    const bool mayBeCode = memory.decoded.hasPage(line * settings.lineBytes);
    for (; holders != 0; holders &= holders - 1) {
        Processor& holder = *processors_[std::countr_zero(holders)];
        if (holder.asleep || mayBeCode || holder.cpu.mayHaveReadAhead(line))
            bringToPresent(holder);
        holder.cache.drop(line);
        ++holder.cpu.disturbances;
        holder.counters.invalidations += counted ? 1 : 0;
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
