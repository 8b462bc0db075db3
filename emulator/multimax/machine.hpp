// The Multimax: its processors, bus, memory and control card, and the order in which they act.
#pragma once

#include "emulator/multimax/control_card.hpp"
#include "emulator/multimax/observer.hpp"
#include "emulator/multimax/processor.hpp"
#include "emulator/multimax/shared_memory.hpp"
#include "emulator/multimax/turn_order.hpp"
#include "emulator/multimax/updates.hpp"

namespace multimax::hardware {

struct RunOptions {
    bool exact = false;     // no decode cache, no sleeping and no running ahead
    std::uint64_t seed = 0; // if not zero, delays bus accesses at random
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
    struct Snapshot {
        std::vector<Processor::Snapshot> processors;
        SharedMemory::Image memory;
        std::map<unsigned, std::vector<std::uint8_t>> localRam;
        Nanobus bus;
        ControlCard controlCard;
        Updates updates;
        std::uint64_t turn;
    };

    // Resets every CPU into the ROM.
    Machine(const Settings& figures, std::span<const std::uint8_t> romImage,
            const RunOptions& runOptions = {});

    // Executes instructions in order of their starting clocks, the lower CPU first in a tie, up
    // to those that start at `limit`. Between calls every CPU is up to date and may be changed.
    Stop run(Clock limit);

    // No instruction that starts before this clock is still to be executed.
    Clock now() const { return clockOf(turn_); }

    unsigned cpuCount() const { return settings.cpus; }
    Processor& processor(unsigned number) { return *processors_[number]; }
    const Processor& processor(unsigned number) const { return *processors_[number]; }
    ns32000::Cpu& cpu(unsigned number) { return processors_[number]->cpu; }

    // Shared memory as the host sees it, at no cost. A write removes the lines from every cache.
    std::uint32_t peek(PhysicalAddress address) const;
    void poke(PhysicalAddress address, std::span<const std::uint8_t> bytes);
    void poke(PhysicalAddress address, std::uint32_t word);

    // Observers do not belong to a snapshot.
    Snapshot save();
    void restore(const Snapshot& snapshot);

    // `marks` has a byte for each address from `first` on; zero means unmarked. They replace any
    // that the observer had. Code that is mapped at two addresses must be marked at both.
    void observe(Observer* observer, ns32000::VirtualAddress first,
                 std::vector<std::uint8_t> marks);
    void observeEveryInstruction(Observer* observer) { observe(observer, 0, {}); }
    void observeBus(Observer* observer) {
        busObservers_.push_back(observer);
        plain_ = false;
    }
    void stopObserving(Observer* observer);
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

    // In turns.cpp.
    template <bool Exact>
    void takeTurns();
    void stepExactly(Processor& processor);
    void stepQuickly(Processor& processor, ns32000::InTurn ready);
    void stepSlowly(Processor& processor);
    Turn runAhead(Processor& processor);
    bool isMarked(const Processor& processor) const;
    ns32000::Trap step(Processor& processor, std::uint64_t times = 1);
    ns32000::Trap stepObserved(Processor& processor, std::uint64_t times);
    void interrupted(Processor& processor, ns32000::Trap trap);
    void stopAfterThis(const Stop& stop);
    void skipLaps(Processor& sleeper);
    bool bringToPresent(Processor& processor);
    void invalidate(std::uint32_t line, CpuSet holders, bool counted);

    void takeFromCaches(PhysicalAddress first, PhysicalAddress last);
    void mergeMarks();

    std::vector<std::uint8_t> rom_;
    std::map<unsigned, std::vector<std::uint8_t>> localRam_; // the pages in use
    std::vector<std::unique_ptr<Processor>> processors_;

    Updates updates_;
    TurnOrder turns_;
    Turn turn_ = 0;
    Turn limit_ = 0;
    // Whether it has the standard bus and kind of cache, with no seed and no observer of the bus.
    bool plain_ = false;
    Stop stop_;
    std::uint64_t skippedInstructions_ = 0;

    struct Watch {
        Observer* observer;
        ns32000::VirtualAddress first;
        std::vector<std::uint8_t> marks; // none for every instruction
    };
    std::vector<Watch> watches_;
    std::vector<Observer*> busObservers_;
    std::vector<std::uint8_t> marked_; // by any watch, from address 0 on
    bool allMarked_ = false;
};

} // namespace multimax::hardware
