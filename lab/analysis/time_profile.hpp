// Where a job's simulated time goes. Every clock of every processor, from the program's start to
// its stop, is in exactly one row and one part of each table.
#pragma once

#include "lab/analysis/routines.hpp"
#include "lab/analysis/shim_clock.hpp"
#include "lab/job.hpp"

namespace multimax::lab {

struct TimeParts {
    Clock instructions = 0; // as they would take with no wait state
    Clock misses = 0;       // wait states that an idle bus would cause as well
    Clock busWaits = 0;     // wait states due to other transactions
    Clock lockWaits = 0;    // these two include their own wait states
    Clock idle = 0;
    Clock shim = 0;

    Clock total() const { return instructions + misses + busWaits + lockWaits + idle + shim; }
    TimeParts& operator+=(const TimeParts& other);
    bool operator==(const TimeParts&) const = default;
};

struct TimeRow {
    std::string name; // FILE:LINE, a procedure or a label; in brackets for time that has none
    TimeParts time;
    std::uint32_t file = 0; // an index into the program's files, if there is a line
    std::uint32_t line = 0; // 0 in a row that is not a line
    std::string source{};   // the line's text, where it is known

    bool operator==(const TimeRow&) const = default;
};

// Rows are in falling order of time, and none is empty.
struct TimeTables {
    unsigned processors = 0;
    Clock programClocks = 0;
    TimeParts whole;                 // processors * programClocks in all
    std::vector<TimeRow> lines;      // empty for an executable that has none
    std::vector<TimeRow> procedures; // empty in a language that has none
    std::vector<TimeRow> routines;   // by the labels of the kernel, or of machine code

    bool operator==(const TimeTables&) const = default;
};

class TimeProfiler : private hardware::Observer {
    // Time that one processor spent in one way.
    struct Stretch {
        Clock start = 0;
        TimeParts time;
        std::uint32_t place = 0; // an index into the spans of lines, or one of the rows after them
        std::uint32_t routine = 0;
    };
    // One of the program's processors.
    struct Lane {
        Stretch last;    // not yet counted, since the program may start or stop within it
        Clock until = 0; // its end
        std::uint32_t nextPlace = 0;
        unsigned cpu = 0;
        umax::ProcessId process = 0;
    };
    struct Totals {
        std::vector<TimeParts> places;
        std::vector<TimeParts> routines;
    };

public:
    // For a snapshot.
    struct State {
        Totals totals;
        std::vector<Lane> lanes;
        std::vector<ShimClock> shim; // by CPU
        Clock start = UINT64_MAX;
        Clock stop = UINT64_MAX;
    };

    // Attach it before the job first runs. The computer and the job must outlive it.
    TimeProfiler(Computer& computer, Job& job);
    TimeProfiler(const TimeProfiler&) = delete;
    TimeProfiler& operator=(const TimeProfiler&) = delete;
    ~TimeProfiler() override;

    const Language& language() const { return runtime_.program.language; }

    // So far. Call it while the machine is paused.
    TimeTables tables() const;

    const State& save() const { return state_; }
    void restore(const State& state) { state_ = state; }

private:
    void executed(const Executed& instruction) override;
    void count(Totals& totals, const Stretch& stretch, Clock stop) const;
    void countGap(Totals& totals, const Lane& lane, const ShimClock::Gap& gap, Clock stop) const;
    std::uint32_t placeAt(Site site, std::uint32_t likely) const;
    void addLineRows(TimeTables& tables, const Totals& totals) const;
    void addProcedureRows(TimeTables& tables, const Totals& totals) const;
    void addOtherRows(std::vector<TimeRow>& rows, const Totals& totals) const;

    Computer& computer_;
    Job& job_;
    const Runtime& runtime_;
    Routines routines_;
    // Rows that follow those of the lines, and of the routines.
    std::uint32_t schedulingPlace_;
    std::uint32_t idlePlace_;
    std::uint32_t linelessPlace_;
    std::uint32_t switchingRoutine_;
    std::uint32_t absentRoutine_;
    State state_;
};

} // namespace multimax::lab
