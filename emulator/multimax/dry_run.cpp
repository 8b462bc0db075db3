#include "emulator/multimax/dry_run.hpp"

#include <algorithm>

namespace multimax::hardware {

bool DryRun::allWaitForEver(std::span<const Thread> threads, const Effort& effort) {
    if (machine_.awaitsDevice())
        return false;
    std::vector<std::uint64_t> loops(threads.size());
    for (std::size_t n = 0; n < threads.size(); ++n) {
        const std::size_t index = (lastBusy_ + n) % threads.size();
        const std::optional<std::uint64_t> loop = loopLength(threads[index], effort);
        if (!loop) {
            lastBusy_ = index;
            return false;
        }
        loops[index] = *loop;
    }

    std::vector<Footprint> footprints;
    for (std::size_t n = 0; n < threads.size(); ++n) {
        std::optional<Footprint> footprint = footprintIfWaiting(threads[n], loops[n]);
        if (!footprint)
            return false;
        footprints.push_back(std::move(*footprint));
    }
    for (const Footprint& writer : footprints)
        for (const Footprint& reader : footprints)
            if (&reader != &writer && std::ranges::any_of(writer.changed, [&](Byte byte) {
                    return reader.read.contains(byte);
                }))
                return false;
    return !threads.empty();
}

// A thread that is only on its way to a loop is left for a later look, which will find it there.
std::optional<std::uint64_t> DryRun::loopLength(const Thread& thread, const Effort& effort) {
    start(thread);
    const ns32000::CpuState& first = thread.state.state;
    for (std::uint64_t steps = 1; steps <= effort.steps; ++steps) {
        if (!step() || (stored_ && !effort.allowsStores))
            break;
        if (cpu_.registers == first.registers && cpu_.intbase == first.intbase &&
            cpu_.configuration == first.configuration && changes_.empty())
            return steps;
    }
    return std::nullopt;
}

std::optional<DryRun::Footprint> DryRun::footprintIfWaiting(const Thread& thread,
                                                            std::uint64_t steps) {
    start(thread);
    Footprint& footprint = footprint_.emplace();
    std::map<ns32000::VirtualAddress, std::set<ns32000::VirtualAddress>> waysTaken; // by branch
    for (std::uint64_t n = 0; n < steps; ++n) {
        const ns32000::VirtualAddress address = cpu_.pc();
        step();
        const ns32000::Operation operation = cpu_.lastStepped().opcode->operation;
        if (operation == ns32000::Operation::Bcond || operation == ns32000::Operation::Case)
            waysTaken[address].insert(cpu_.pc());
    }
    const bool hasUnusedExit =
        std::ranges::any_of(waysTaken, [](const auto& ways) { return ways.second.size() == 1; });
    return !stored_ || hasUnusedExit ? std::optional(std::move(footprint)) : std::nullopt;
}

void DryRun::start(const Thread& thread) {
    cpu_.restore(thread.state);
    card_ = thread.cpu;
    changes_.clear();
    footprint_.reset();
    stored_ = unpredictable_ = false;
}

// Returns false if what follows is not in the thread's own hands.
bool DryRun::step() {
    if (cpu_.step() != ns32000::Trap::None)
        return false;
    // An operating system wakes a process that executes WAIT.
    if (machine_.hostTakesUserTraps && cpu_.registers.test(ns32000::psr::user))
        cpu_.halted = false;
    return !cpu_.halted && !unpredictable_ &&
           cpu_.lastStepped().opcode->operation != ns32000::Operation::Lmr;
}

std::uint32_t DryRun::read(PhysicalAddress address, unsigned bytes, ns32000::Cycle /*cycle*/,
                           Clock& /*clock*/) {
    const std::span<const std::uint8_t> place = machine_.contentsAt(address, card_);
    unpredictable_ |= place.empty();
    std::uint32_t value = 0;
    for (unsigned n = 0; n < bytes && !unpredictable_; ++n) {
        const auto changed = changes_.find(&place[n]);
        value |= std::uint32_t{changed != changes_.end() ? changed->second : place[n]} << 8 * n;
        if (footprint_)
            footprint_->read.insert(&place[n]);
    }
    return value;
}

void DryRun::write(PhysicalAddress address, unsigned bytes, std::uint32_t value,
                   ns32000::Cycle cycle, Clock& /*clock*/) {
    const std::span<const std::uint8_t> place = machine_.contentsAt(address, card_);
    unpredictable_ |= place.empty() || address_map::rom.contains(address);
    stored_ |= cycle != ns32000::Cycle::Interlocked;
    for (unsigned n = 0; n < bytes && !unpredictable_; ++n) {
        const auto byte = static_cast<std::uint8_t>(value >> 8 * n);
        if (byte == place[n]) {
            changes_.erase(&place[n]);
            continue;
        }
        changes_[&place[n]] = byte;
        stored_ = true;
        if (footprint_)
            footprint_->changed.insert(&place[n]);
    }
}

// The decoder reads memory in place, and so would miss a change to the code.
std::span<const std::uint8_t> DryRun::code(PhysicalAddress address) {
    const std::span<const std::uint8_t> place = machine_.contentsAt(address, card_);
    const auto changed = changes_.lower_bound(place.data());
    ns32000::Instruction instruction;
    if (changed != changes_.end() && !place.empty() &&
        !std::less<Byte>()(&place.back(), changed->first) &&
        changed->first - place.data() < std::ptrdiff_t{ns32000::longestInstruction})
        unpredictable_ |= ns32000::decode(place, instruction) != ns32000::DecodeStatus::Ok ||
                          changed->first - place.data() < instruction.length;
    return place;
}

} // namespace multimax::hardware
