#pragma once

#include "emulator/multimax/cache.hpp"
#include "emulator/multimax/nanobus.hpp"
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

// One CPU with its cache, its write buffer and its connection to the rest of the machine.
class Processor final : private ns32000::Bus {
public:
    Processor(Machine& machine, unsigned index);
    Processor(const Processor&) = delete;
    Processor& operator=(const Processor&) = delete;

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

    void fetchLine(PhysicalAddress address, Clock& clock);
    void postWrite(PhysicalAddress address, Clock& clock);
    template <class Transaction>
    void waitFor(Clock& clock, Transaction transaction);
    void waitForControlCard(bool isWrite, Clock& clock);
    void stall(Clock& clock, Clock until);
    Clock perturbation();

    std::uint32_t readDevice(PhysicalAddress address, unsigned bytes, Clock& clock);
    std::uint32_t cardStatus() const;
    std::span<std::uint8_t> localRam();

    Machine& machine_;
    Clock missLogicClocks_;
    std::vector<Clock> postedWrites_; // when each place in the write buffer is free again
    std::size_t oldestWrite_ = 0;
    Clock lastWriteDone_ = 0;
    std::minstd_rand random_;
};

} // namespace multimax::hardware
