// The debugger's eyes: follows every instruction, and pauses the run at what it is told to find.
#pragma once

#include "lab/monitor/line_starts.hpp"
#include "lab/monitor/stops.hpp"
#include "lab/run.hpp"

namespace multimax::lab {

// The latest write that took a line out of other caches.
struct Invalidation {
    unsigned cpu = 0;
    Clock clock = 0;
    hardware::PhysicalAddress address = 0;
    std::uint64_t losers = 0; // a bit for each cache
    std::uint32_t instruction = 0;
    std::optional<std::uint32_t> site; // if the CPU was running an agent
    std::uint64_t count = 0;           // of such writes to the line
};

class Tracker : public hardware::Observer, public KernelListener {
public:
    struct CpuTrack {
        std::uint32_t nextAddress = 0; // unless the shim has stepped in
        std::uint32_t agent = 0;
        std::uint32_t site = 0; // of the agent's operation
    };
    // An instruction that has gone to the shim.
    struct Trap {
        Moment before;
        Moment beforeAll; // the traps that came just before it
        unsigned cpu;
        std::uint32_t address;
        umax::ProcessId faulting; // 0 for a system call
    };
    struct State {
        std::uint64_t steps = 0;
        std::vector<CpuTrack> cpus;
        std::optional<Trap> trap;                                      // if the last one was
        std::unordered_map<std::uint32_t, Invalidation> invalidations; // by line
    };
    struct Search {
        Goal goal;
        Moment after;
        std::uint64_t beforeStep = UINT64_MAX;
        bool backwards = false; // keeps the last find, and does not pause
    };

    explicit Tracker(Run& run);
    Tracker(const Tracker&) = delete;
    Tracker& operator=(const Tracker&) = delete;
    ~Tracker() override;

    void begin(const Search& search);
    void end() { search_.reset(); }
    bool searching() const { return search_.has_value(); }
    void setBreakpoints(const std::vector<Breakpoint>& breakpoints);

    // Looks at what the shim has made of the last instruction, for when no other follows.
    void checkLastTrap();

    void executed(const Executed& instruction) override;
    void transacted(const Transaction& transaction) override;
    void happened(const KernelEvent& event) override;

    const std::optional<LineStarts> code; // none for an assembly program
    State state;
    std::uint64_t pauseAtStep = UINT64_MAX;
    std::optional<DebugStop> found;

private:
    using Reason = DebugStop::Reason;

    // What one instruction has done.
    struct Step {
        const ns32000::Cpu& cpu;
        unsigned number;
        std::uint32_t address;
        Moment before;
        Moment after;
        bool placed;     // the shim brought the CPU to it
        bool moved;      // it neither trapped nor is a string instruction with more to do
        bool dispatched; // it jumped to a P-code operation
    };
    struct WatchedWord {
        unsigned id;
        std::uint32_t seenAt;
        hardware::PhysicalAddress address;
        std::uint32_t value;
    };

    void examine(const Step& step);
    void checkWatches(const Step& step);
    void checkGoal(const Goal& goal, const Step& step);
    void note(Reason reason, Moment moment, unsigned cpu, std::uint32_t address,
              std::optional<DebugStop::Hit> hit = {});
    void noteTransactions(const Step& step);

    Run& run_;
    std::uint32_t codeAddress_ = 0;
    std::vector<bool> isHandler_; // by address
    std::optional<Search> search_;
    std::multimap<std::uint32_t, unsigned> addresses_; // to breakpoints' ids
    std::multimap<std::uint32_t, unsigned> sites_;
    std::vector<WatchedWord> watches_;

    std::vector<Transaction> transactions_; // of the instruction under way
    std::optional<KernelEvent> event_;
};

} // namespace multimax::lab
