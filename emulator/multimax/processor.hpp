#pragma once

#include "emulator/multimax/cache.hpp"
#include "emulator/multimax/nanobus.hpp"
#include "emulator/multimax/observer.hpp"
#include "emulator/multimax/spin_detector.hpp"
#include "emulator/multimax/write_buffer.hpp"

#include <random>

namespace multimax::hardware {

class Machine;

struct ProcessorCounters {
    std::uint64_t misses = 0;
    std::uint64_t invalidations = 0; // lines lost to another CPU's write
    Clock memoryClocks = 0;          // wait states that an idle bus would cause as well
    Clock busWaitClocks = 0;         // wait states due to other transactions
};

// One CPU with its cache, its write buffer and its connection to the rest of the machine.
class alignas(64) Processor final : private ns32000::Bus {
    // What every turn uses lies together, around the start of `cpu`.
    Machine& machine_;
    CpuSet self_;
    Clock missLogicClocks_;
    WriteBuffer writes_;

public:
    struct Snapshot {
        ns32000::Cpu::Snapshot cpu;
        std::vector<std::uint32_t> lines;
        ProcessorCounters counters;
        WriteBuffer writes;
        std::minstd_rand random;
    };

    Processor(Machine& machine, unsigned index);
    Processor(const Processor&) = delete;
    Processor& operator=(const Processor&) = delete;

    Snapshot save() const { return {cpu.save(), cache.lines(), counters, writes_, random_}; }
    void restore(const Snapshot& snapshot);

    // Memory, ROM or the card's own RAM, to the end of the page and at no cost. Empty elsewhere.
    std::span<const std::uint8_t> contentsAt(PhysicalAddress address) { return code(address); }

    const unsigned number;
    bool asleep = false;
    Cache cache;
    ProcessorCounters counters;
    SpinDetector spin;
    ns32000::Cpu cpu;

private:
    std::uint32_t read(PhysicalAddress address, unsigned bytes, ns32000::Cycle cycle,
                       Clock& clock) override;
    void write(PhysicalAddress address, unsigned bytes, std::uint32_t value, ns32000::Cycle cycle,
               Clock& clock) override;
    std::uint32_t readWholeWord(PhysicalAddress address, Clock& clock) override;
    void writeWholeWord(PhysicalAddress address, std::uint32_t value, Clock& clock) override;
    std::span<const std::uint8_t> code(PhysicalAddress address) override;

    using Kind = Observer::Transaction::Kind;

    // Plain leaves out what a plain machine has no need of; see Machine::plain_.
    template <bool Plain>
    std::uint32_t readMemory(PhysicalAddress address, unsigned bytes, ns32000::Cycle cycle,
                             Clock& clock);
    template <bool Plain>
    void writeMemory(PhysicalAddress address, unsigned bytes, std::uint32_t value,
                     ns32000::Cycle cycle, Clock& clock);
    template <bool Plain>
    void fetchLine(PhysicalAddress address, unsigned bytes, Clock& clock);
    template <bool Plain>
    void postWrite(PhysicalAddress address, unsigned bytes, Clock& clock);
    template <bool Plain, class Transaction>
    void waitFor(Kind kind, PhysicalAddress address, unsigned bytes, Clock& clock);

    void store(PhysicalAddress address, unsigned bytes, std::uint32_t value);
    void fill(std::uint32_t line);
    void evict(std::uint32_t line);
    void report(Kind kind, PhysicalAddress address, unsigned bytes, Clock requested, Clock done,
                Clock delay);
    void stall(Clock& clock, Clock until) {
        until = std::max(until, clock);
        counters.busWaitClocks += until - clock;
        clock = until;
    }
    Clock perturbation();

    // In devices.cpp.
    void waitForControlCard(bool isWrite, PhysicalAddress address, unsigned bytes, Clock& clock);
    std::uint32_t readDevice(PhysicalAddress address, unsigned bytes, Clock& clock);
    void writeDevice(PhysicalAddress address, unsigned bytes, std::uint32_t value, Clock& clock);
    std::uint32_t cardStatus() const;
    std::span<std::uint8_t> localRam(PhysicalAddress address); // to the end of its page

    std::minstd_rand random_;
};

} // namespace multimax::hardware
