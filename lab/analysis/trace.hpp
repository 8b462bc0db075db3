// A job's timeline, for Perfetto. Its times count from the program's start.
#pragma once

#include "lab/analysis/shim_clock.hpp"
#include "lab/analysis/trace_file.hpp"
#include "lab/job.hpp"

namespace multimax::lab {

struct TraceOptions {
    static constexpr double defaultLimitMegabytes = 100;

    double fromMs = 0;
    std::optional<double> toMs;
    double limitMegabytes = defaultLimitMegabytes;

    // Takes FROM-TO or FROM-, in milliseconds. These two throw InputError.
    void setWindow(std::string_view text);
    void setLimit(double megabytes);
};

class Tracer : private hardware::Observer, private KernelListener {
public:
    // Attach it before the job first runs. The computer and the job must outlive it. Throws
    // InputError if the file cannot be created.
    Tracer(Computer& computer, Job& job, const std::string& path, const TraceOptions& options = {});
    Tracer(const Tracer&) = delete;
    Tracer& operator=(const Tracer&) = delete;
    ~Tracer() override;

    // Ends the open slices and the file, whatever became of the job. Returns a notice if the
    // trace is cut short or empty.
    std::string finish();

    // Why the file could not be written, if so.
    const std::string& problem() const { return file_.problem(); }

private:
    struct Slice {
        enum class Kind : std::uint8_t { Agent, Communication, LockWait, Process, Shim };

        Kind kind;
        std::string name;
        std::string arguments{}; // members of a JSON object
    };
    struct Track {
        std::vector<Slice> open; // outermost first, whether in the window or before it
        std::size_t written = 0; // how many of them have begun in the file
        Clock latest = 0;        // in the file
        bool named = false;

        // For an assembly program.
        umax::ProcessId process = 0;
        Clock until = 0;
        ShimClock shim;
    };
    struct Match {
        unsigned cpu;
        Clock clock;
    };

    void happened(const KernelEvent& event) override;
    void executed(const Executed& instruction) override;
    void transacted(const Transaction& transaction) override;

    void select(const KernelEvent& event);
    void communicate(const KernelEvent& event);
    void noteQueueLength(const KernelEvent& event);
    void endCall(unsigned cpu, const ShimClock::Gap& gap);
    std::string agentLabel(std::uint32_t agent) const;
    const Inspector::Record* recordOf(std::uint32_t agent) const;

    bool stillTracing();
    void openWindow(Clock programStart);
    void closeAt(Clock clock);
    bool inWindow(Clock clock) const { return clock >= from_ && clock < to_; }

    void begin(unsigned cpu, Clock clock, Slice slice);
    void end(unsigned cpu, Clock clock, Slice::Kind kind);
    void nameTrack(unsigned cpu);
    void writeBeginnings(unsigned cpu, Clock clock);
    void writeOnTrack(unsigned cpu, Clock clock, std::string_view members);
    void writeCounter(std::string_view name, Clock clock, std::string_view series, double value);
    void writeQueueLength(std::size_t queue, Clock clock);
    void writeFirstQueueLengths();
    void writeBusLoadUpTo(Clock clock);
    void writeBusLoad(Clock clocks);
    double microsecondsAt(Clock clock) const;

    Computer& computer_;
    Job& job_;
    TraceOptions options_;
    TraceFile file_;

    std::optional<Clock> programStart_;
    Clock from_ = UINT64_MAX;
    Clock to_ = UINT64_MAX;
    std::uint64_t mostBytes_; // short of the limit, to leave room for closing
    bool closed_ = false;
    std::string notice_;

    std::vector<Track> tracks_;                        // by CPU
    std::unordered_map<std::uint32_t, Match> matches_; // by the agent that has yet to run again
    std::uint64_t arrows_ = 0;

    std::uint32_t firstQueue_ = 0;
    std::uint32_t queueBytes_ = 0;
    std::vector<std::uint32_t> queueLengths_;
    bool queuesWritten_ = false;

    Clock sampleStart_ = UINT64_MAX;
    Clock sampleClocks_;
    std::uint64_t sampleCycles_ = 0;
    std::uint64_t cyclesSeen_;
    double lastLoad_ = -1;
};

} // namespace multimax::lab
