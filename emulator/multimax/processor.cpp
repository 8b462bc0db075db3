// A processor's way to shared memory, through its cache, its write buffer and the bus.
#include "emulator/multimax/processor.hpp"

#include "emulator/multimax/machine.hpp"

namespace multimax::hardware {

using ns32000::Cycle;

Processor::Processor(Machine& machine, unsigned index)
    : machine_(machine), self_(CpuSet{1} << index),
      missLogicClocks_(machine.time.clocksIn(machine.settings.missLogicNs / 1e3)),
      writes_(machine.settings.writeBuffer), number(index), cache(machine.settings),
      cpu(*this, machine.memory.hitTable(machine.settings.lineBytes), machine.settings.timing(),
          machine.settings.tlbEntries, machine.options.exact ? nullptr : &machine.memory.decoded,
          index) {
    // An NS32332 starts at address 0, where the card is taken to overlay its ROM.
    cpu.registers.r[ns32000::Pc] = address_map::rom.start;
    const std::uint64_t seed = machine.options.seed;
    std::seed_seq sequence{static_cast<unsigned>(seed), static_cast<unsigned>(seed >> 32), index};
    random_.seed(sequence);
}

// Mostly a few clocks, and now and then enough for another CPU to finish a critical region.
Clock Processor::perturbation() {
    if (machine_.options.seed == 0)
        return 0;
    const std::uint64_t bits = random_() >> 8;
    return bits % 16 == 0 ? bits / 16 % 2048 : bits / 16 % 16;
}

void Processor::report(Kind kind, PhysicalAddress address, unsigned bytes, Clock requested,
                       Clock done, Clock delay) {
    if (machine_.busObservers_.empty())
        return;
    const bool invalidates = kind == Kind::Write || kind == Kind::Interlocked;
    const std::uint64_t holders = invalidates ? machine_.memory.sharers[cache.lineOf(address)] : 0;
    for (Observer* observer : machine_.busObservers_)
        observer->transacted(
            {kind, number, address, bytes, requested, done, delay, holders & ~self_});
}

// Does not overtake the CPU's own posted writes.
template <bool Plain, class Transaction>
[[gnu::always_inline]] inline void Processor::waitFor(Kind kind, PhysicalAddress address,
                                                      unsigned bytes, Clock& clock) {
    const TimeBase& time = machine_.time;
    stall(clock, writes_.lastDone());
    if (!Plain)
        stall(clock, clock + perturbation());
    const Clock requested = clock;
    const Nanobus::Outcome outcome =
        machine_.bus.transact<Transaction, Plain>(address, time.cycleAt(requested));
    const Clock done = time.clockAt(outcome.done);
    const Clock delay = done - time.clockAt(outcome.alone);
    if (!Plain)
        report(kind, address, bytes, requested, done, delay);
    counters.memoryClocks += done - delay - requested + missLogicClocks_;
    counters.busWaitClocks += delay;
    clock = done + missLogicClocks_;
}

template <bool Plain>
[[gnu::always_inline]] inline void Processor::postWrite(PhysicalAddress address, unsigned bytes,
                                                        Clock& clock) {
    const TimeBase& time = machine_.time;
    stall(clock, Plain ? writes_.lastDone() : writes_.nextFreeAt());
    const Clock requested = Plain ? clock : std::max(clock, writes_.lastDone());
    const Nanobus::Outcome outcome =
        machine_.bus.transact<protocol::Write, Plain>(address, time.cycleAt(requested));
    writes_.post<Plain>(time.clockAt(outcome.done));
    if (!Plain)
        report(Kind::Write, address, bytes, requested, writes_.lastDone(),
               writes_.lastDone() - time.clockAt(outcome.alone));
}

[[gnu::noinline]] void Processor::evict(std::uint32_t line) {
    const unsigned lineBytes = machine_.settings.lineBytes;
    machine_.memory.sharers[line] &= ~self_;
    machine_.memory.decoded.lost(line * lineBytes, lineBytes, self_);
}

[[gnu::always_inline]] inline void Processor::fill(std::uint32_t line) {
    machine_.memory.sharers[line] |= self_;
    if (const std::uint32_t evicted = cache.fill(line); evicted != Cache::noLine) [[unlikely]]
        evict(evicted);
}

template <bool Plain>
[[gnu::always_inline]] inline void Processor::fetchLine(PhysicalAddress address, unsigned bytes,
                                                        Clock& clock) {
    ++counters.misses;
    waitFor<Plain, protocol::Read<true>>(Kind::Read, address, bytes, clock);
    fill(cache.lineOf(address));
}

// A write goes through to memory and removes every other processor's copy of the line.
[[gnu::always_inline]] inline void Processor::store(PhysicalAddress address, unsigned bytes,
                                                    std::uint32_t value) {
    SharedMemory& memory = machine_.memory;
    const std::uint32_t line = cache.lineOf(address);
    if (const CpuSet others = memory.sharers[line] & ~self_)
        machine_.invalidate(line, others, true);
    memory.put(address, bytes, value);
}

template <bool Plain>
[[gnu::always_inline]] inline std::uint32_t
Processor::readMemory(PhysicalAddress address, unsigned bytes, Cycle cycle, Clock& clock) {
    const auto older =
        cpu.updating() ? machine_.updates_.olderValue(address, bytes, clock) : std::nullopt;
    if (cycle == Cycle::Interlocked) {
        waitFor<Plain, protocol::Interlock>(Kind::Interlocked, address, bytes, clock);
    } else if (cycle == Cycle::Cached && cache.present()) {
        fetchLine<Plain>(address, bytes, clock);
    } else {
        counters.misses += cycle == Cycle::Cached ? 1 : 0;
        waitFor<Plain, protocol::Read<false>>(Kind::Read, address, bytes, clock);
    }
    return older.value_or(machine_.memory.get(address, bytes));
}

template <bool Plain>
[[gnu::always_inline]] inline void Processor::writeMemory(PhysicalAddress address, unsigned bytes,
                                                          std::uint32_t value, Cycle cycle,
                                                          Clock& clock) {
    if (!Plain && machine_.settings.writeAllocate && cycle == Cycle::Cached && cache.present() &&
        !cache.holds(cache.lineOf(address)))
        fetchLine<false>(address, bytes, clock);
    // An interlocked write was part of its read's transaction.
    if (cycle != Cycle::Interlocked) {
        if (Plain || machine_.settings.writeBuffer != 0)
            postWrite<Plain>(address, bytes, clock);
        else
            waitFor<false, protocol::Write>(Kind::Write, address, bytes, clock);
    }
    if (cpu.updating())
        machine_.updates_.note(address, bytes, machine_.memory.get(address, bytes), clock);
    store(address, bytes, value);
}

std::uint32_t Processor::read(PhysicalAddress address, unsigned bytes, Cycle cycle, Clock& clock) {
    if (!machine_.memory.contains(address)) [[unlikely]]
        return readDevice(address, bytes, clock);
    return machine_.plain_ ? readMemory<true>(address, bytes, cycle, clock)
                           : readMemory<false>(address, bytes, cycle, clock);
}

void Processor::write(PhysicalAddress address, unsigned bytes, std::uint32_t value, Cycle cycle,
                      Clock& clock) {
    if (!machine_.memory.contains(address)) [[unlikely]]
        return writeDevice(address, bytes, value, clock);
    return machine_.plain_ ? writeMemory<true>(address, bytes, value, cycle, clock)
                           : writeMemory<false>(address, bytes, value, cycle, clock);
}

std::uint32_t Processor::readWholeWord(PhysicalAddress address, Clock& clock) {
    if (!machine_.plain_) [[unlikely]]
        return read(address, 4, Cycle::Cached, clock);
    fetchLine<true>(address, 4, clock);
    return machine_.memory.get(address, 4);
}

void Processor::writeWholeWord(PhysicalAddress address, std::uint32_t value, Clock& clock) {
    if (!machine_.plain_) [[unlikely]]
        return write(address, 4, value, Cycle::Cached, clock);
    postWrite<true>(address, 4, clock);
    store(address, 4, value);
}

void Processor::restore(const Snapshot& snapshot) {
    cpu.restore(snapshot.cpu);
    for (const std::uint32_t line : cache.lines()) {
        if (line != Cache::noLine) {
            evict(line);
            cache.drop(line);
        }
    }
    for (const std::uint32_t line : snapshot.lines)
        if (line != Cache::noLine)
            fill(line);
    counters = snapshot.counters;
    writes_ = snapshot.writes;
    random_ = snapshot.random;
}

} // namespace multimax::hardware
