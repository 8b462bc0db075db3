#include "emulator/multimax/machine.hpp"

#include "emulator/multimax/memory/write_through.hpp"

#include <cstring>
#include <stdexcept>

namespace multimax::hardware {

Machine::Machine(const Settings& figures, std::span<const std::uint8_t> romImage,
                 const RunOptions& runOptions, std::unique_ptr<const Coherence> protocol)
    : Backplane(figures, runOptions,
                protocol ? std::move(protocol)
                         : std::make_unique<WriteThrough>(figures.writeAllocate)),
      controlCard(figures), rom_(romImage), localRam_(figures), cardStatus_(figures) {
    attach(rom_);
    attach(localRam_);
    attach(controlCard);
    attach(cardStatus_);
    Backplane& backplane = *this;
    for (unsigned number = 0; number < settings.cpus; ++number)
        scheduler.add(*processors.emplace_back(std::make_unique<Processor>(backplane, number)));
}

inline void Machine::requireMemory(PhysicalAddress address, std::size_t bytes) const {
    if (std::uint64_t{address} + bytes > memory.bytes.size()) [[unlikely]]
        throw std::out_of_range("the address is outside shared memory");
}

std::uint32_t Machine::peek(PhysicalAddress address) const {
    requireMemory(address, 4);
    return memory.get(address, 4);
}

void Machine::takeFromCaches(PhysicalAddress first, PhysicalAddress last) {
    const Cache& anyCache = processors.front()->cache;
    for (std::uint32_t line = anyCache.lineOf(first); line <= anyCache.lineOf(last); ++line)
        if (memory.sharers[line] != 0)
            dropLine(line, memory.sharers[line]);
}

void Machine::poke(PhysicalAddress address, std::span<const std::uint8_t> bytes) {
    if (!bytes.empty())
        requireMemory(address, bytes.size());
    while (!bytes.empty()) {
        const auto count = static_cast<std::uint32_t>(
            std::min<std::size_t>(bytes.size(), ns32000::pageBytes - address % ns32000::pageBytes));
        takeFromCaches(address, address + count - 1);
        std::memcpy(memory.change(address, count), bytes.data(), count);
        address += count;
        bytes = bytes.subspan(count);
    }
}

void Machine::poke(PhysicalAddress address, std::uint32_t word) {
    if (address % sizeof word != 0)
        return poke(address, std::bit_cast<std::array<std::uint8_t, sizeof word>>(word));
    requireMemory(address, sizeof word);
    takeFromCaches(address, address);
    memory.put(address, sizeof word, word);
}

Machine::Snapshot Machine::save() {
    const BackplaneState& state = *this;
    Snapshot snapshot{state, scheduler.now(), memory.save(), devices.save(), {}};
    for (const auto& processor : processors)
        snapshot.processors.push_back(processor->save());
    return snapshot;
}

void Machine::restore(const Snapshot& snapshot) {
    static_cast<BackplaneState&>(*this) = snapshot.backplane;
    scheduler.restore(snapshot.now);
    memory.restore(snapshot.memory);
    devices.restore(snapshot.devices);
    for (const auto& processor : processors)
        processor->restore(snapshot.processors[processor->number]);
}

std::size_t Machine::Snapshot::hostBytes(const Snapshot* other) const {
    constexpr std::size_t mapNodeBytes =
        4 * sizeof(void*) + sizeof(SharedMemory::Image::value_type);
    std::size_t bytes = sizeof *this + backplane.bus.hostBytes() + memory.size() * mapNodeBytes;
    for (const auto& [number, page] : memory)
        if (other == nullptr || !other->memory.contains(number) || other->memory.at(number) != page)
            bytes += sizeof *page;
    for (const Device::Saved& device : devices)
        bytes += sizeof device + device.hostBytes;
    for (const Processor::Snapshot& processor : processors)
        bytes += sizeof processor + processor.state.cache.hostBytes() +
                 processor.cpu.mmu.tlb.hostBytes();
    return bytes;
}

void Machine::observe(Observer* observer, ns32000::VirtualAddress first,
                      std::vector<std::uint8_t> marks) {
    observers.add(observer, first, std::move(marks));
    memory.decoded.forgetAll(); // a chained instruction would go unseen
}

std::uint64_t Machine::skippedInstructions() const {
    std::uint64_t total = 0;
    for (const auto& processor : processors)
        total += processor->cpu.skippedInstructions();
    return total;
}

} // namespace multimax::hardware
