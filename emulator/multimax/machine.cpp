#include "emulator/multimax/machine.hpp"

#include <cstring>

namespace multimax::hardware {

Machine::Machine(const Settings& figures, std::span<const std::uint8_t> romImage,
                 const RunOptions& runOptions)
    : settings(figures), options(runOptions), time(figures), memory(figures), bus(figures),
      controlCard(figures), rom_(romImage.begin(), romImage.end()) {
    rom_.resize(address_map::rom.bytes);
    for (unsigned number = 0; number < settings.cpus; ++number)
        processors_.push_back(std::make_unique<Processor>(*this, number));
}

std::uint32_t Machine::peek(PhysicalAddress address) const {
    std::uint32_t word = 0;
    std::memcpy(&word, &memory.bytes[address], sizeof word);
    return word;
}

void Machine::takeFromCaches(PhysicalAddress first, PhysicalAddress last) {
    const Cache& anyCache = processors_.front()->cache;
    for (std::uint32_t line = anyCache.lineOf(first); line <= anyCache.lineOf(last); ++line)
        if (memory.sharers[line] != 0)
            invalidate(line, memory.sharers[line], false);
}

void Machine::poke(PhysicalAddress address, std::span<const std::uint8_t> bytes) {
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
    takeFromCaches(address, address);
    memory.put(address, sizeof word, word);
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
    memory.decoded.forgetAll(); // and with it, which instructions nobody watches
}

} // namespace multimax::hardware
