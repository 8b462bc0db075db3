#pragma once

#include "emulator/multimax/bus/nanobus.hpp"
#include "emulator/multimax/memory/lost_updates.hpp"
#include "emulator/multimax/memory/shared_memory.hpp"
#include "emulator/multimax/scheduler/scheduler.hpp"

namespace multimax::hardware {

struct RunOptions {
    bool exact = false;     // no decode cache, no sleeping and no running ahead
    std::uint64_t seed = 0; // if not zero, delays bus accesses at random
};

// All that can change in the backplane, apart from the parts that save themselves.
struct BackplaneState {
    Nanobus bus;
    LostUpdates lostUpdates;
};

// What the processors plug into, and share. The parts see this; the outside sees a Machine.
struct Backplane : BackplaneState {
    Backplane(const Settings& figures, const RunOptions& runOptions,
              std::unique_ptr<const Coherence> protocol)
        : BackplaneState{Nanobus(figures), {}}, settings(figures), options(runOptions),
          time(figures), coherence(std::move(protocol)), memory(figures),
          devices(static_cast<std::uint32_t>(memory.bytes.size())),
          scheduler(observers, devices, runOptions.exact) {}

    // Memory, ROM or that CPU's local RAM, to the end of the page and at no cost. Empty elsewhere.
    std::span<const std::uint8_t> contentsAt(PhysicalAddress address, unsigned cpu) {
        if (!memory.contains(address))
            return devices.at(address).contentsAt(address, cpu);
        return {&memory.bytes[address], ns32000::pageBytes - address % ns32000::pageBytes};
    }

    // Any change to a line that other CPUs hold goes through here; see Scheduler::disturb.
    void disturbReaders(std::uint32_t line, CpuSet readers, auto visit, auto change) {
        scheduler.disturb(readers, line, memory.decoded.hasPage(line * settings.lineBytes), visit,
                          change);
    }

    void dropLine(std::uint32_t line, CpuSet holders) {
        disturbReaders(
            line, holders, [&](Processor& holder) { holder.cache.set(line, LineState::Invalid); },
            [&] { memory.removeHolders(line, holders); });
    }

    const Settings settings;
    const RunOptions options;
    const TimeBase time;
    const std::unique_ptr<const Coherence> coherence;
    SharedMemory memory;
    DeviceMap devices;
    Observers observers;
    Scheduler scheduler;
    std::vector<std::unique_ptr<Processor>> processors;
};

} // namespace multimax::hardware
