#include "emulator/multimax/processor.hpp"

#include "emulator/multimax/machine.hpp"

#include <cstring>

namespace multimax::hardware {
namespace {

using ns32000::Cycle;

std::uint32_t valueAt(const std::uint8_t* place, unsigned bytes) {
    std::uint32_t value = 0;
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
      postedWrites_(machine.settings.writeBuffer) {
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

// A read does not overtake the CPU's own posted writes.
template <class Transaction>
void Processor::waitFor(Clock& clock, Transaction transaction) {
    const TimeBase& time = machine_.time;
    stall(clock, std::max(clock, lastWriteDone_) + perturbation());
    const Nanobus::Outcome outcome = transaction(time.cycleAt(clock));
    const Clock alone = time.clockAt(outcome.done - outcome.delay) + missLogicClocks_;
    counters.memoryClocks += alone - clock;
    clock = alone;
    stall(clock, time.clockAt(outcome.done) + missLogicClocks_);
}

void Processor::fetchLine(PhysicalAddress address, Clock& clock) {
    const unsigned lineBytes = machine_.settings.lineBytes;
    waitFor(clock, [&](BusCycle now) {
        return machine_.bus.read(address & ~(lineBytes - 1), lineBytes, now);
    });
    const std::uint64_t self = std::uint64_t{1} << number;
    const std::uint32_t line = cache.lineOf(address);
    if (const std::uint32_t evicted = cache.fill(line); evicted != Cache::noLine)
        machine_.memory.sharers[evicted] &= ~self;
    machine_.memory.sharers[line] |= self;
}

std::uint32_t Processor::read(PhysicalAddress address, unsigned bytes, Cycle cycle, Clock& clock) {
    if (!machine_.memory.contains(address))
        return readDevice(address, bytes, clock);
    counters.misses += cycle == Cycle::Cached ? 1 : 0;
    if (cycle == Cycle::Interlocked)
        waitFor(clock, [&](BusCycle now) { return machine_.bus.interlock(address, now); });
    else if (cycle == Cycle::Cached && cache.present())
        fetchLine(address, clock);
    else
        waitFor(clock, [&](BusCycle now) { return machine_.bus.read(address, bytes, now); });
    return valueAt(&machine_.memory.bytes[address], bytes);
}

void Processor::postWrite(PhysicalAddress address, Clock& clock) {
    const TimeBase& time = machine_.time;
    if (postedWrites_.empty())
        return waitFor(clock, [&](BusCycle now) { return machine_.bus.write(address, now); });
    stall(clock, postedWrites_[oldestWrite_]);
    const BusCycle requested = time.cycleAt(std::max(clock, lastWriteDone_));
    lastWriteDone_ = time.clockAt(machine_.bus.write(address, requested).done);
    postedWrites_[oldestWrite_] = lastWriteDone_;
    if (++oldestWrite_ == postedWrites_.size())
        oldestWrite_ = 0;
}

// A write goes through to memory and removes every other processor's copy of the line.
void Processor::write(PhysicalAddress address, unsigned bytes, std::uint32_t value, Cycle cycle,
                      Clock& clock) {
    if (machine_.memory.contains(address)) [[likely]] {
        if (machine_.settings.writeAllocate && cycle == Cycle::Cached && cache.present() &&
            !cache.holds(cache.lineOf(address))) {
            ++counters.misses;
            fetchLine(address, clock);
        }
        // An interlocked write was part of its read's transaction.
        if (cycle != Cycle::Interlocked)
            postWrite(address, clock);
        machine_.store(*this, address, bytes, value);
    } else if (ControlCard::answers(address)) {
        waitForControlCard(true, clock);
        machine_.controlCard.write(address, bytes, value);
    } else {
        clock += machine_.settings.localWaitClocks;
        if (address_map::localRam.contains(address))
            std::memcpy(&localRam()[address - address_map::localRam.start], &value, bytes);
    }
}

void Processor::waitForControlCard(bool isWrite, Clock& clock) {
    const TimeBase& time = machine_.time;
    ControlCard& card = machine_.controlCard;
    stall(clock, lastWriteDone_);
    const Nanobus::Outcome outcome = machine_.bus.control(isWrite, time.cycleAt(clock));
    stall(clock, card.admit(clock + time.clockAt(outcome.delay)));
    counters.memoryClocks += card.accessClocks();
    clock += card.accessClocks();
}

std::uint32_t Processor::readDevice(PhysicalAddress address, unsigned bytes, Clock& clock) {
    if (ControlCard::answers(address)) {
        waitForControlCard(false, clock);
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

std::span<std::uint8_t> Processor::localRam() {
    constexpr std::size_t bytes = address_map::localRam.bytes;
    return {&machine_.localRam_[number / machine_.settings.cpusPerCard * bytes], bytes};
}

std::span<const std::uint8_t> Processor::code(PhysicalAddress address) {
    const std::size_t toPageEnd = ns32000::pageBytes - (address & ns32000::pageOffsetMask);
    if (machine_.memory.contains(address))
        return {&machine_.memory.bytes[address], toPageEnd};
    if (address_map::rom.contains(address))
        return {&machine_.rom_[address - address_map::rom.start], toPageEnd};
    if (address_map::localRam.contains(address))
        return localRam().subspan(address - address_map::localRam.start, toPageEnd);
    return {};
}

} // namespace multimax::hardware
