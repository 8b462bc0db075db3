// Observes every instruction of a debugged run, and pauses it at a breakpoint or a step's goal.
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
    std::optional<Site> site; // none if the kernel wrote it for no task
    std::uint64_t count = 0;  // of such writes to the line
};

class Tracker : public hardware::Observer, public KernelListener {
public:
    struct CpuTrack {
        std::uint32_t nextAddress = 0; // the PC after its last instruction; the shim may change it
        std::uint32_t agent = 0;
        Site site = 0; // of the operation that its task is in
    };
    // An instruction that has trapped to the shim: a system call or a fault.
    struct Trap {
        Moment before;
        Moment beforeAll; // before the first of an unbroken series of traps, on any CPUs
        unsigned cpu;
        std::uint32_t address;
        umax::ProcessId faulting; // 0 for a system call
    };
    struct State {
        std::uint64_t steps = 0;
        std::vector<CpuTrack> cpus;
        std::optional<Trap> trap; // set while the latest instruction is a trap
        std::unordered_map<std::uint32_t, Invalidation> invalidations; // by line
    };
    struct Search {
        Goal goal;
        Moment after; // a stop counts only between this moment and `beforeStep`
        std::uint64_t beforeStep = UINT64_MAX;
        bool backwards = false; // keep the latest stop instead of pausing at the first
    };

    explicit Tracker(Run& run);
    Tracker(const Tracker&) = delete;
    Tracker& operator=(const Tracker&) = delete;
    ~Tracker() override;

    void begin(const Search& search);
    void end() { search_.reset(); }
    bool searching() const { return search_.has_value(); }
    void setBreakpoints(const std::vector<Breakpoint>& breakpoints);

    // So that a change from outside is not taken for the next instruction's work.
    void rereadWatchedWords();

    // Notes a failure if the latest instruction trapped and the shim has ended its process. The
    // next instruction does this too, but there may be none.
    void checkLastTrap();

    void executed(const Executed& instruction) override;
    void transacted(const Transaction& transaction) override;
    void happened(const KernelEvent& event) override;

    const LineStarts lineStarts;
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
        bool placed; // the shim, not the CPU's previous instruction, brought the PC here
        bool moved;  // it neither trapped nor is a string instruction with more to do
        std::optional<Site> placedAt; // its own site, if it was placed
        std::optional<Site> reached;  // the site that the CPU begins next, if it has led to one
    };
    struct WatchedWord {
        unsigned id;
        std::uint32_t seenAt;
        hardware::PhysicalAddress address;
        std::uint32_t value;
    };

    bool hasJumpedToItself(const Executed& instruction) const;
    void examine(const Step& step);
    void checkWatches(const Step& step);
    void checkGoal(const Goal& goal, const Step& step);
    void note(Reason reason, Moment moment, unsigned cpu, std::uint32_t address,
              std::optional<DebugStop::Hit> hit = {});
    void noteTransactions(const Step& step);

    Run& run_;
    const Runtime& runtime_;
    std::optional<Search> search_;
    std::map<unsigned, std::uint32_t> startingPcs_; // of the CPUs yet to move in a forward search
    std::multimap<std::uint32_t, unsigned> addresses_; // to breakpoints' ids
    std::multimap<std::uint32_t, unsigned> sites_;
    std::vector<WatchedWord> watches_;

    std::vector<Transaction> transactions_; // of the instruction under way
    std::optional<KernelEvent> event_;
};

} // namespace multimax::lab
