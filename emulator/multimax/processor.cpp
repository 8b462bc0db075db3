#include "emulator/multimax/processor.hpp"

#include "emulator/multimax/machine.hpp"

#include <cstring>

namespace multimax::hardware {
namespace {

using ns32000::Cycle;

std::uint32_t valueAt(const std::uint8_t* place, unsigned bytes) {
    std::uint32_t value = 0;
    if (bytes == sizeof value) [[likely]]
        std::memcpy(&value, place, sizeof value);
    else
        std::memcpy(&value, place, bytes);
    return value;
}

// What is read where nothing answers.
constexpr std::uint32_t floatingBus = UINT32_MAX;

} // namespace

Processor::Processor(Machine& machine, unsigned index)
    : number(index), cache(machine.settings),
      cpu(*this, cache.hitTable(machine.memory.bytes.data()), machine.settings.timing(),
          machine.settings.tlbEntries, machine.options.exact ? nullptr : &machine.memory.decoded),
      machine_(machine),
      missLogicClocks_(machine.time.clocksIn(machine.settings.missLogicNs / 1e3)),
      writes_{std::vector<Clock>(machine.settings.writeBuffer)} {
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

void Processor::stall(Clock& clock, Clock until) {
    if (until > clock) {
        counters.busWaitClocks += until - clock;
        clock = until;
    }
}

void Processor::restore(const Snapshot& snapshot) {
    cpu.restore(snapshot.cpu);
    for (const std::uint32_t line : cache.lines()) {
        if (line != Cache::noLine) {
            machine_.memory.sharers[line] &= ~(std::uint64_t{1} << number);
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

void Processor::report(Kind kind, PhysicalAddress address, unsigned bytes, Clock requested,
                       Clock done, Clock delay) {
    const bool invalidates = kind == Kind::Write || kind == Kind::Interlocked;
    const std::uint64_t holders = invalidates ? machine_.memory.sharers[cache.lineOf(address)] : 0;
    for (Observer* observer : machine_.busObservers_)
        observer->transacted({kind, number, address, bytes, requested, done, delay,
                              holders & ~(std::uint64_t{1} << number)});
}

// Does not overtake the CPU's own posted writes. A read brings a whole line if given its size.
[[gnu::always_inline]] inline void Processor::waitFor(Kind kind, PhysicalAddress address,
                                                      unsigned bytes, Clock& clock,
                                                      unsigned lineBytes) {
    const TimeBase& time = machine_.time;
    Nanobus& bus = machine_.bus;
    stall(clock, std::max(clock, writes_.lastDone) + perturbation());
    const BusCycle now = time.cycleAt(clock);
    const Nanobus::Outcome outcome = lineBytes != 0
                                         ? bus.read(address & ~(lineBytes - 1), lineBytes, now)
                                     : kind == Kind::Read  ? bus.read(address, bytes, now)
                                     : kind == Kind::Write ? bus.write(address, now)
                                                           : bus.interlock(address, now);
    const Clock done = time.clockAt(outcome.done);
    const Clock delay = outcome.delay == 0 ? 0 : done - time.clockAt(outcome.done - outcome.delay);
    if (!machine_.busObservers_.empty()) [[unlikely]]
        report(kind, address, bytes, clock, done, delay);
    counters.memoryClocks += done - delay - clock + missLogicClocks_;
    counters.busWaitClocks += delay;
    clock = done + missLogicClocks_;
}

void Processor::fill(std::uint32_t line) {
    const std::uint64_t self = std::uint64_t{1} << number;
    if (const std::uint32_t evicted = cache.fill(line); evicted != Cache::noLine)
        machine_.memory.sharers[evicted] &= ~self;
    machine_.memory.sharers[line] |= self;
}

void Processor::fetchLine(PhysicalAddress address, unsigned bytes, Clock& clock) {
    waitFor(Kind::Read, address, bytes, clock, machine_.settings.lineBytes);
    fill(cache.lineOf(address));
}

std::uint32_t Processor::read(PhysicalAddress address, unsigned bytes, Cycle cycle, Clock& clock) {
    if (!machine_.memory.contains(address))
        return readDevice(address, bytes, clock);
    counters.misses += cycle == Cycle::Cached ? 1 : 0;
    const auto older =
        cpu.updating() ? machine_.updates_.olderValue(address, bytes, clock) : std::nullopt;
    if (cycle == Cycle::Cached && cache.present())
        fetchLine(address, bytes, clock);
    else
        waitFor(cycle == Cycle::Interlocked ? Kind::Interlocked : Kind::Read, address, bytes,
                clock);
    return older.value_or(valueAt(&machine_.memory.bytes[address], bytes));
}

inline void Processor::postWrite(PhysicalAddress address, unsigned bytes, Clock& clock) {
    const TimeBase& time = machine_.time;
    if (writes_.freeAt.empty()) [[unlikely]]
        return waitFor(Kind::Write, address, bytes, clock);
    stall(clock, writes_.freeAt[writes_.oldest]);
    const Clock requested = std::max(clock, writes_.lastDone);
    const Nanobus::Outcome outcome = machine_.bus.write(address, time.cycleAt(requested));
    writes_.freeAt[writes_.oldest] = writes_.lastDone = time.clockAt(outcome.done);
    if (++writes_.oldest == writes_.freeAt.size())
        writes_.oldest = 0;
    if (!machine_.busObservers_.empty()) [[unlikely]]
        report(Kind::Write, address, bytes, requested, writes_.lastDone,
               writes_.lastDone - time.clockAt(outcome.done - outcome.delay));
}

// A write goes through to memory and removes every other processor's copy of the line.
void Processor::write(PhysicalAddress address, unsigned bytes, std::uint32_t value, Cycle cycle,
                      Clock& clock) {
    if (machine_.memory.contains(address)) [[likely]] {
        if (machine_.settings.writeAllocate && cycle == Cycle::Cached && cache.present() &&
            !cache.holds(cache.lineOf(address))) {
            ++counters.misses;
            fetchLine(address, bytes, clock);
        }
        // An interlocked write was part of its read's transaction.
        if (cycle != Cycle::Interlocked)
            postWrite(address, bytes, clock);
        if (cpu.updating())
            machine_.updates_.note(address, bytes, valueAt(&machine_.memory.bytes[address], bytes),
                                   clock);
        machine_.store(*this, address, bytes, value);
    } else if (ControlCard::answers(address)) {
        waitForControlCard(true, address, bytes, clock);
        machine_.controlCard.write(address, bytes, value);
    } else {
        clock += machine_.settings.localWaitClocks;
        if (address_map::localRam.contains(address))
            std::memcpy(localRam(address).data(), &value, bytes);
    }
}

void Processor::waitForControlCard(bool isWrite, PhysicalAddress address, unsigned bytes,
                                   Clock& clock) {
    const TimeBase& time = machine_.time;
    ControlCard& card = machine_.controlCard;
    stall(clock, writes_.lastDone);
    const Clock requested = clock;
    const Nanobus::Outcome outcome = machine_.bus.control(isWrite, time.cycleAt(clock));
    stall(clock, card.admit(clock + time.clockAt(outcome.delay)));
    report(Kind::ControlCard, address, bytes, requested, clock + card.accessClocks(),
           clock - requested);
    counters.memoryClocks += card.accessClocks();
    clock += card.accessClocks();
}

std::uint32_t Processor::readDevice(PhysicalAddress address, unsigned bytes, Clock& clock) {
    if (ControlCard::answers(address)) {
        waitForControlCard(false, address, bytes, clock);
        return machine_.controlCard.read(address, bytes, clock);
    }
    clock += machine_.settings.localWaitClocks;
    if (const std::span<const std::uint8_t> place = code(address); !place.empty())
        return valueAt(place.data(), bytes);
    const std::uint32_t word =
        address_map::cardStatus.contains(address) ? cardStatus() : floatingBus;
    return word >> 8 * (address & 3) & UINT32_MAX >> (32 - 8 * bytes);
}

// Bits 0 and 1: the CPU's place on its card. Bits 2 to 7: the card's slot, two bits wider than
// the real field so that 64 CPUs fit. Bit 15: the floating-point unit is an NS32081.
std::uint32_t Processor::cardStatus() const {
    const Settings& settings = machine_.settings;
    return number % settings.cpusPerCard | number / settings.cpusPerCard << 2 |
           (settings.floatUnit == Ns32081 ? 0x8000 : 0);
}

std::span<std::uint8_t> Processor::localRam(PhysicalAddress address) {
    const unsigned card = number / machine_.settings.cpusPerCard;
    const unsigned offset =
        card * address_map::localRam.bytes + address - address_map::localRam.start;
    std::vector<std::uint8_t>& page = machine_.localRam_[offset / ns32000::pageBytes];
    page.resize(ns32000::pageBytes);
    return std::span(page).subspan(offset % ns32000::pageBytes);
}

std::span<const std::uint8_t> Processor::code(PhysicalAddress address) {
    const std::size_t toPageEnd = ns32000::pageBytes - (address & ns32000::pageOffsetMask);
    if (machine_.memory.contains(address))
        return {&machine_.memory.bytes[address], toPageEnd};
    if (address_map::rom.contains(address))
        return {&machine_.rom_[address - address_map::rom.start], toPageEnd};
    if (address_map::localRam.contains(address))
        return localRam(address);
    return {};
}

} // namespace multimax::hardware
