// A run that can be stopped, stepped and taken back in time. The monitor and the GUI drive it;
// program_view.hpp tells what is in it.
#pragma once

#include "lab/monitor/history.hpp"

namespace multimax::lab {

struct HistoryLimits {
    std::size_t bytes = std::size_t{256} << 20;
    std::uint64_t stepsBetweenSnapshots = 250'000;
    std::size_t outputBytes = std::size_t{8} << 20; // of the latest, for output() and errors()
};

class Debugger {
public:
    // Asked between snapshots, some tens of host milliseconds apart. False interrupts.
    using KeepGoing = std::function<bool()>;

    // Boots and loads, always on the exact loop, and stands at the beginning of the start-up. The
    // program must outlive it. A file of the request's that throws Error::Interrupted stops the
    // run just before the call, at no cost in simulated time. Throws InputError.
    Debugger(const GuestProgram& program, RunRequest request, const HistoryLimits& limits = {});

    // Going forwards: aim once, then advance by slices until the reason is other than Slice. With
    // no aim it runs freely. Any other stop, and any move in time, cancels the aim.
    void aim(const Goal& goal);
    DebugStop advance(double microseconds);

    // Both in one. Throws InputError if the program has no such unit.
    DebugStop forward(const Goal& goal = {}, const KeepGoing& keepGoing = {});

    // To the last place at which `forward` would have stopped. If interrupted, it stays put.
    DebugStop backward(const Goal& goal = {}, const KeepGoing& keepGoing = {});

    // Either way, past any breakpoint, or as near as the run goes.
    DebugStop goTo(Clock clock, const KeepGoing& keepGoing = {});

    // From the program's start, as program_us counts, and so negative in the start-up. If that
    // start has not been seen yet, it runs there first.
    DebugStop goToTime(double microseconds, const KeepGoing& keepGoing = {});

    Moment now() const { return {tracker_.state.steps, run_.computer.machine.now()}; }
    Clock beginning() const { return history_.first().moment.clock; }
    Clock furthest() const { return furthest_; }

    // Known from the first time that the run passes it. Until then, times count from beginning().
    std::optional<Clock> programStart() const { return programStart_; }
    double timeOf(Clock clock) const;
    Clock clockOf(double microseconds) const;
    double time() const { return timeOf(now().clock); }

    // These throw InputError if there is no such place. A line with no code gives way to the next
    // that has some. A watch is on aligned words, as the CPU's process sees them now.
    Breakpoint breakAtLine(std::uint32_t file, std::uint32_t line);
    Breakpoint breakAtSymbol(std::string_view name);
    Breakpoint breakAtAddress(std::uint32_t address);
    Breakpoint breakAtTime(double microseconds);
    Breakpoint watch(std::uint32_t address, unsigned cpu = 0, std::uint32_t words = 1);
    void enable(unsigned id, bool enabled);
    void remove(unsigned id);
    const Breakpoint& breakpoint(unsigned id) const;
    const std::vector<Breakpoint>& breakpoints() const { return breakpoints_; }

    // These change the run at the present moment, and forget its future. The change stays part of
    // the run: a replay makes it again. They throw InputError, with nothing changed, if the CPU has
    // no process, the memory is not mapped, or the run is over other than by a deadlock.
    void setRegisters(unsigned cpu, const ns32000::Registers& registers);
    void setMemory(unsigned cpu, std::uint32_t address, std::span<const std::uint8_t> bytes);
    std::size_t changeCount() const { return changes_.size(); }

    // Add one before the first advance. It must outlive the debugger, or be removed.
    void addCompanion(Companion* companion);
    void removeCompanion(Companion* companion);

    // What the program has written up to the present moment, or the end of that if it is long.
    // Good until it runs.
    std::string_view output() const { return files_[1]->written(); }
    std::string_view errors() const { return files_[2]->written(); }
    std::uint64_t bytesOutput() const { return files_[1]->position.bytesWritten; }

    // The agent that a CPU is running, or 0, and the operation that it is in.
    const Tracker::CpuTrack& track(unsigned cpu) const { return tracker_.state.cpus.at(cpu); }

    // Null if no write has taken the line from a cache yet.
    const Invalidation* lastInvalidation(hardware::PhysicalAddress address) const;

    // That of the CPU's process, or else of the oldest process; null once all have gone.
    const umax::AddressSpace* spaceOf(unsigned cpu) const;

    // For looking and for adding observers. Only the debugger may advance or restore it.
    Run& run() { return run_; }
    const Run& run() const { return run_; }
    const hardware::Machine& machine() const { return run_.computer.machine; }
    const Executable& executable() const { return run_.job.processes().executable; }
    const Runtime& runtime() const { return run_.job.runtime(); }
    const DebugInfo& debugInfo() const { return runtime().program; }
    const LineStarts& lineStarts() const { return tracker_.lineStarts; }
    const History& history() const { return history_; }

    // Released. Null for another language.
    const joyce::Compilation* joyce() const { return run_.job.program().joyce(); }

private:
    using Files = std::array<std::shared_ptr<ReplayedFile>, 3>;
    using Reason = DebugStop::Reason;

    struct Change {
        Moment moment;
        std::function<void(hardware::Machine&)> make;
    };

    RunRequest replayable(RunRequest request);
    Breakpoint add(Breakpoint point);
    void requireMeaningful(const Goal& goal) const;

    void requireChangeable() const;
    void addChange(std::function<void(hardware::Machine&)> make);
    void makeDueChanges();

    void takeSnapshot(bool pinned);
    void restore(const History::Entry& entry);

    // These return false if interrupted.
    bool drive(Clock limit, std::uint64_t lastStep, const KeepGoing& keepGoing = {});
    bool seek(Moment target);
    bool findLast(const Goal& goal, Moment before, Clock floor, const KeepGoing& keepGoing);

    DebugStop land(DebugStop stop);
    DebugStop stopHere(Reason reason);
    DebugStop stopAtTime();
    std::vector<Clock> timeBreaks() const; // in order

    HistoryLimits limits_;
    Files files_;
    Run run_;
    Tracker tracker_;
    History history_;
    std::vector<Companion*> companions_;
    std::vector<Breakpoint> breakpoints_;
    std::vector<Change> changes_; // in time order
    std::size_t changesMade_ = 0; // up to the present moment
    unsigned lastId_ = 0;
    std::optional<Clock> programStart_;
    Clock furthest_ = 0;
    bool stopsOnFind_ = false;
    std::optional<Moment> lastStop_; // where it was found; land() lets the clock run on from there
};

} // namespace multimax::lab
