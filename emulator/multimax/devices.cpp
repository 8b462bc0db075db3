// What a processor finds outside shared memory: the control card, and its own card.
#include "emulator/multimax/machine.hpp"

#include <cstring>

namespace multimax::hardware {
namespace {

// What is read where nothing answers.
constexpr std::uint32_t floatingBus = UINT32_MAX;

} // namespace

void Processor::writeDevice(PhysicalAddress address, unsigned bytes, std::uint32_t value,
                            Clock& clock) {
    if (ControlCard::answers(address)) {
        waitForControlCard(true, address, bytes, clock);
        machine_.controlCard.write(address, bytes, value);
        return;
    }
    clock += machine_.settings.localWaitClocks;
    if (address_map::localRam.contains(address))
        std::memcpy(localRam(address).data(), &value, bytes);
}

void Processor::waitForControlCard(bool isWrite, PhysicalAddress address, unsigned bytes,
                                   Clock& clock) {
    const TimeBase& time = machine_.time;
    ControlCard& card = machine_.controlCard;
    stall(clock, writes_.lastDone());
    const Clock requested = clock;
    const Nanobus::Outcome outcome =
        isWrite ? machine_.bus.transact<protocol::Control<true>>(address, time.cycleAt(clock))
                : machine_.bus.transact<protocol::Control<false>>(address, time.cycleAt(clock));
    stall(clock, card.admit(clock + time.clockAt(outcome.done - outcome.alone)));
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
        return SharedMemory::valueAt(place.data(), bytes);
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
