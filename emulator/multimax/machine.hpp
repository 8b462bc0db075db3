// The Multimax: processors, bus, memory and devices, as the rest of the program sees them.
#pragma once

#include "emulator/multimax/backplane.hpp"
#include "emulator/multimax/devices/control_card.hpp"
#include "emulator/multimax/devices/processor_card.hpp"

namespace multimax::hardware {

class Machine : private Backplane {
public:
    struct Snapshot {
        BackplaneState backplane;
        Timestamp now;
        SharedMemory::Image memory;
        std::vector<Device::Saved> devices;
        std::vector<Processor::Snapshot> processors;

        // The host memory that it takes, less the pages that it shares with the other.
        std::size_t hostBytes(const Snapshot* other = nullptr) const;
    };

    // Resets every CPU into the ROM. With no protocol, the caches are write-through.
    Machine(const Settings& figures, std::span<const std::uint8_t> romImage,
            const RunOptions& runOptions = {}, std::unique_ptr<const Coherence> protocol = nullptr);

    // The device must last as long as the machine is used. Throws as DeviceMap::attach does.
    void attach(Device& device) { devices.attach(device); }

    // Executes instructions in order of their starting clocks, the lower CPU first in a tie, up
    // to those that start at `limit`. Between calls every CPU is up to date and may be changed.
    Stop run(Clock limit) { return scheduler.run(limit, hostTakesUserTraps); }

    // No instruction that starts before this clock is still to be executed.
    Clock now() const { return clockOf(scheduler.now()); }
    bool awaitsDevice() const { return devices.nextEvent() != noEvent; }

    unsigned cpuCount() const { return settings.cpus; }
    Processor& processor(unsigned number) { return *processors[number]; }
    const Processor& processor(unsigned number) const { return *processors[number]; }
    ns32000::Cpu& cpu(unsigned number) { return processors[number]->cpu; }

    // Shared memory as the host sees it, at no cost. A write removes the lines from every cache.
    // Outside it they throw std::out_of_range, and change nothing.
    std::uint32_t peek(PhysicalAddress address) const;
    void poke(PhysicalAddress address, std::span<const std::uint8_t> bytes);
    void poke(PhysicalAddress address, std::uint32_t word);
    using Backplane::contentsAt;

    // Observers do not belong to a snapshot.
    Snapshot save();
    void restore(const Snapshot& snapshot);

    // `marks` has a byte for each address from `first` on; zero means unmarked. They replace any
    // that the observer had. Code that is mapped at two addresses must be marked at both.
    void observe(Observer* observer, ns32000::VirtualAddress first,
                 std::vector<std::uint8_t> marks);
    void observeEveryInstruction(Observer* observer) { observe(observer, 0, {}); }
    void observeBus(Observer* observer) { observers.addToBus(observer); }
    void stopObserving(Observer* observer) { observers.remove(observer); }

    // For an observer or a device: ends the run after the instruction or event under way.
    void requestStop() { scheduler.requestStop(); }

    // Instructions that sleeping CPUs were credited with, and the host never ran.
    std::uint64_t skippedInstructions() const;

    // Whether run() returns a trap from user mode, for an operating system on the host to handle.
    bool hostTakesUserTraps = false;

    using Backplane::bus;
    using Backplane::memory;
    using Backplane::options;
    using Backplane::settings;
    using Backplane::time;
    ControlCard controlCard;

private:
    void requireMemory(PhysicalAddress address, std::size_t bytes) const;
    void takeFromCaches(PhysicalAddress first, PhysicalAddress last);

    Rom rom_;
    LocalRam localRam_;
    CardStatus cardStatus_;
};

} // namespace multimax::hardware
