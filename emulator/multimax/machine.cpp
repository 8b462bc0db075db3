#include "emulator/multimax/machine.hpp"

#include <cstring>

namespace multimax::hardware {

using ns32000::Trap;

Machine::Machine(const Settings& figures, std::span<const std::uint8_t> romImage,
                 const RunOptions& runOptions)
    : settings(figures), options(runOptions), time(figures), memory(figures), bus(figures),
      controlCard(figures), rom_(romImage.begin(), romImage.end()),
      localRam_(std::size_t{figures.cpus} * address_map::localRam.bytes), turns_(figures.cpus) {
    rom_.resize(address_map::rom.bytes);
    for (unsigned number = 0; number < settings.cpus; ++number)
        processors_.push_back(std::make_unique<Processor>(*this, number));
}

inline Trap Machine::step(Processor& processor, std::uint64_t times) {
    ns32000::Cpu& cpu = processor.cpu;
    const ns32000::VirtualAddress address = cpu.registers.r[ns32000::Pc];
    const Clock start = cpu.clock;
    const Trap trap = cpu.step();
    const std::uint32_t offset = address - firstMarked_;
    if (offset < marks_.size() && marks_[offset] != 0) [[unlikely]]
        observer_->executed({processor, address, marks_[offset], cpu.clock - start, times});
    return trap;
}

Stop Machine::run(Clock limit) {
    stop_ = {};
    endTurn_ = limit << cpuBits;
    for (const auto& processor : processors_)
        turns_.set(processor->number,
                   processor->cpu.halted ? Tournament::absent : turnOf(*processor));

    while (turns_.least() < endTurn_) {
        turn_ = turns_.least();
        Processor& processor = *processors_[turn_ % mostCpus];
        const ns32000::Cpu& cpu = processor.cpu;
        const ns32000::VirtualAddress address = cpu.registers.r[ns32000::Pc];
        const Trap trap = step(processor);
        if (trap != Trap::None || cpu.halted) [[unlikely]]
            interrupted(processor, trap);
        else if (cpu.registers.r[ns32000::Pc] <= address && !options.exact)
            processor.asleep = processor.spin.isSpinning(cpu);
        turns_.set(processor.number,
                   processor.asleep || cpu.halted ? Tournament::absent : turnOf(processor));
    }

    if (stop_.reason == Stop::Reason::Limit) {
        turn_ = std::max(turn_, endTurn_);
        if (turns_.least() == Tournament::absent)
            stop_.reason = Stop::Reason::Stuck;
    }
    for (const auto& processor : processors_)
        if (processor->asleep)
            wake(*processor);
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
    endTurn_ = 0;
}

// Brings a sleeper to where it would be had it run all along. One lap is really executed, so that
// the observer sees each instruction, and stands for all the whole laps.
void Machine::wake(Processor& processor) {
    ns32000::Cpu& cpu = processor.cpu;
    const SpinDetector::Lap lap = processor.spin.lap();
    if (const std::uint64_t laps = now() > cpu.clock ? (now() - cpu.clock) / lap.clocks : 0) {
        for (const Clock end = cpu.clock + lap.clocks; cpu.clock < end;)
            step(processor, laps);
        cpu.clock += (laps - 1) * lap.clocks;
        cpu.instructions += (laps - 1) * lap.instructions;
        cpu.hits += (laps - 1) * lap.hits;
        skippedInstructions_ += (laps - 1) * lap.instructions;
    }
    while (turnOf(processor) < turn_)
        step(processor);
    processor.asleep = false;
    turns_.set(processor.number, turnOf(processor));
}

// Must come before the write itself: a sleeper has yet to read the old value.
void Machine::invalidate(std::uint32_t line, std::uint64_t holders, bool counted) {
    memory.sharers[line] &= ~holders;
    for (; holders != 0; holders &= holders - 1) {
        Processor& holder = *processors_[std::countr_zero(holders)];
        if (holder.asleep)
            wake(holder);
        holder.cache.drop(line);
        ++holder.cpu.disturbances;
        holder.counters.invalidations += counted ? 1 : 0;
    }
}

void Machine::store(Processor& writer, PhysicalAddress address, unsigned bytes,
                    std::uint32_t value) {
    const std::uint32_t line = writer.cache.lineOf(address);
    if (const std::uint64_t others = memory.sharers[line] & ~(std::uint64_t{1} << writer.number))
        invalidate(line, others, true);
    memory.decoded.written(address, bytes);
    if (bytes == sizeof value) [[likely]]
        std::memcpy(&memory.bytes[address], &value, sizeof value);
    else
        std::memcpy(&memory.bytes[address], &value, bytes);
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
        memory.decoded.written(address, count);
        std::memcpy(&memory.bytes[address], bytes.data(), count);
        address += count;
        bytes = bytes.subspan(count);
    }
}

void Machine::poke(PhysicalAddress address, std::uint32_t word) {
    poke(address, std::bit_cast<std::array<std::uint8_t, sizeof word>>(word));
}

void Machine::observe(Observer* observer, ns32000::VirtualAddress first,
                      std::vector<std::uint8_t> marks) {
    observer_ = observer;
    firstMarked_ = first;
    marks_ = std::move(marks);
}

} // namespace multimax::hardware
