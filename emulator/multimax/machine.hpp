// The Multimax: its processors, bus, memory and control card, and the order in which they act.
#pragma once

#include "emulator/multimax/control_card.hpp"
#include "emulator/multimax/processor.hpp"
#include "emulator/multimax/shared_memory.hpp"
#include "emulator/multimax/tournament.hpp"

namespace multimax::hardware {

struct RunOptions {
    bool exact = false;     // no decode cache, no sleeping and no running ahead
    std::uint64_t seed = 0; // if not zero, delays bus accesses at random
};

// Hears of the instructions at marked addresses, at no cost in simulated time.
class Observer {
public:
    virtual ~Observer() = default;

    struct Executed {
        const Processor& processor; // as the instruction left it
        ns32000::VirtualAddress address;
        std::uint8_t mark;
        Clock clocks;
        std::uint64_t times; // more than one for the laps that a sleeping CPU skipped
    };
    virtual void executed(const Executed& instruction) = 0;
};

// Why Machine::run returned.
struct Stop {
    enum class Reason : std::uint8_t {
        Limit,
        Stuck, // the limit was reached with every running CPU in a loop that none will end
        Trap,
        Halt,
        Requested,
    };
    Reason reason = Reason::Limit;
    unsigned cpu = 0;
    ns32000::Trap trap = ns32000::Trap::None;
};

class Machine {
public:
    // Resets every CPU into the ROM.
    Machine(const Settings& figures, std::span<const std::uint8_t> romImage,
            const RunOptions& runOptions = {});

    // Executes instructions in order of their starting clocks, the lower CPU first in a tie, up
    // to those that start at `limit`. Between calls every CPU is up to date and may be changed.
    Stop run(Clock limit);

    // No instruction that starts before this clock is still to be executed.
    Clock now() const { return turn_ >> cpuBits; }

    unsigned cpuCount() const { return settings.cpus; }
    Processor& processor(unsigned number) { return *processors_[number]; }
    const Processor& processor(unsigned number) const { return *processors_[number]; }
    ns32000::Cpu& cpu(unsigned number) { return processors_[number]->cpu; }

    // Shared memory as the host sees it, at no cost. A write removes the lines from every cache.
    std::uint32_t peek(PhysicalAddress address) const;
    void poke(PhysicalAddress address, std::span<const std::uint8_t> bytes);
    void poke(PhysicalAddress address, std::uint32_t word);

    // `marks` has a byte for each address from `first` on; zero means unmarked.
    void observe(Observer* observer, ns32000::VirtualAddress first,
                 std::vector<std::uint8_t> marks);
    void requestStop() { stopAfterThis({Stop::Reason::Requested}); }

    // Instructions that sleeping CPUs were credited with, and the host never ran.
    std::uint64_t skippedInstructions() const { return skippedInstructions_; }

    // Whether run() returns a trap from user mode, for an operating system on the host to handle.
    bool hostTakesUserTraps = false;

    const Settings settings;
    const RunOptions options;
    const TimeBase time;
    SharedMemory memory;
    Nanobus bus;
    ControlCard controlCard;

private:
    friend class Processor;

    // A turn orders instructions: the starting clock, with the CPU's number in the low bits.
    using Turn = std::uint64_t;
    static constexpr unsigned cpuBits = 6;
    static_assert(1U << cpuBits == mostCpus);

    static Turn turnOf(const Processor& processor) {
        return processor.cpu.clock << cpuBits | processor.number;
    }

    ns32000::Trap step(Processor& processor, std::uint64_t times = 1);
    void interrupted(Processor& processor, ns32000::Trap trap);
    void stopAfterThis(const Stop& stop);
    void skipLaps(Processor& sleeper);
    void bringToPresent(Processor& processor);
    void store(Processor& writer, PhysicalAddress address, unsigned bytes, std::uint32_t value);
    void invalidate(std::uint32_t line, std::uint64_t holders, bool counted);

    std::vector<std::uint8_t> rom_;
    ZeroedArray<std::uint8_t> localRam_;
    std::vector<std::unique_ptr<Processor>> processors_;

    Tournament turns_;
    Turn turn_ = 0;
    Turn endTurn_ = 0;
    Stop stop_;
    std::uint64_t skippedInstructions_ = 0;

    Observer* observer_ = nullptr;
    ns32000::VirtualAddress firstMarked_ = 0;
    std::vector<std::uint8_t> marks_;
};

inline void Machine::store(Processor& writer, PhysicalAddress address, unsigned bytes,
                           std::uint32_t value) {
    const std::uint32_t line = writer.cache.lineOf(address);
    if (const std::uint64_t others = memory.sharers[line] & ~(std::uint64_t{1} << writer.number))
        invalidate(line, others, true);
    memory.decoded.written(address, bytes);
    if (bytes == sizeof value) [[likely]]
        std::memcpy(&memory.bytes[address], &value, sizeof value);
    else
        std::memcpy(&memory.bytes[address], &value, bytes);
}

} // namespace multimax::hardware
