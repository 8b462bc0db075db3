#pragma once

#include "emulator/multimax/cache.hpp"
#include "emulator/multimax/nanobus.hpp"
#include "emulator/multimax/observer.hpp"
#include "emulator/multimax/spin_detector.hpp"

#include <random>

namespace multimax::hardware {

class Machine;

struct ProcessorCounters {
    std::uint64_t misses = 0;
    std::uint64_t invalidations = 0; // lines lost to another CPU's write
    Clock memoryClocks = 0;          // wait states that an idle bus would cause as well
    Clock busWaitClocks = 0;         // wait states due to other transactions
};

// The writes that a CPU has posted.
struct WriteBuffer {
    std::vector<Clock> freeAt; // by place
    std::size_t oldest = 0;
    Clock lastDone = 0;
};

// One CPU with its cache, its write buffer and its connection to the rest of the machine.
class Processor final : private ns32000::Bus {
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

    const unsigned number;
    Cache cache;
    ns32000::Cpu cpu;
    ProcessorCounters counters;
    SpinDetector spin;
    bool asleep = false;

private:
    std::uint32_t read(PhysicalAddress address, unsigned bytes, ns32000::Cycle cycle,
                       Clock& clock) override;
    void write(PhysicalAddress address, unsigned bytes, std::uint32_t value, ns32000::Cycle cycle,
               Clock& clock) override;
    std::span<const std::uint8_t> code(PhysicalAddress address) override;

    using Kind = Observer::Transaction::Kind;

    void fill(std::uint32_t line);
    void fetchLine(PhysicalAddress address, unsigned bytes, Clock& clock);
    void postWrite(PhysicalAddress address, unsigned bytes, Clock& clock);
    void waitFor(Kind kind, PhysicalAddress address, unsigned bytes, Clock& clock,
                 unsigned lineBytes = 0);
    void waitForControlCard(bool isWrite, PhysicalAddress address, unsigned bytes, Clock& clock);
    void report(Kind kind, PhysicalAddress address, unsigned bytes, Clock requested, Clock done,
                Clock delay);
    void stall(Clock& clock, Clock until);
    Clock perturbation();

    std::uint32_t readDevice(PhysicalAddress address, unsigned bytes, Clock& clock);
    std::uint32_t cardStatus() const;
    std::span<std::uint8_t> localRam(PhysicalAddress address); // to the end of its page

    Machine& machine_;
    Clock missLogicClocks_;
    WriteBuffer writes_;
    std::minstd_rand random_;
};

} // namespace multimax::hardware
