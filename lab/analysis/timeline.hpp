// Slices, arrows and counters in a trace's file, cut to its window.
#pragma once

#include "emulator/multimax/time_base.hpp"
#include "lab/analysis/trace_file.hpp"

#include <vector>

namespace multimax::lab {

// It has a track for each CPU.
class Timeline {
public:
    using Clock = hardware::Clock;

    struct Slice {
        enum class Kind : std::uint8_t { Task, Communication, LockWait, Process, Shim };

        Kind kind;
        std::string name;
        std::string arguments{}; // members of a JSON object
    };
    struct Point {
        unsigned cpu;
        Clock clock;
    };

    Timeline(TraceFile& file, const hardware::TimeBase& time, unsigned cpus)
        : file_(file), time_(time), tracks_(cpus) {}

    // Nothing is written until the window is known. Times count from `zero`.
    void openWindow(Clock zero, Clock start, Clock end);
    void shortenWindow(Clock end) { to_ = std::min(to_, end); }
    Clock from() const { return from_; }
    Clock to() const { return to_; }
    bool inWindow(Clock clock) const { return clock >= from_ && clock < to_; }
    double microsecondsAt(Clock clock) const { return time_.microseconds(clock - zero_); }

    void nameTrack(unsigned cpu);

    // A slice that begins before the window is written only once it is known to reach into it.
    // end() does nothing unless the innermost slice is of that kind.
    void begin(Point at, Slice slice);
    void end(Point at, Slice::Kind kind);
    std::optional<Slice::Kind> innermost(unsigned cpu) const;
    void endAll(); // at the window's end

    void arrow(Point start, Point finish);
    void counter(std::string_view name, Clock clock, std::string_view series, double value);

private:
    struct Track {
        std::vector<Slice> open; // outermost first, whether in the window or before it
        std::size_t written = 0; // how many of them have begun in the file
        Clock latest = 0;        // in the file
        bool named = false;
    };

    void writeBeginnings(Point at);
    void writeOnTrack(Point at, std::string_view members);

    TraceFile& file_;
    const hardware::TimeBase& time_;
    std::vector<Track> tracks_;
    Clock zero_ = 0;
    Clock from_ = UINT64_MAX;
    Clock to_ = UINT64_MAX;
    std::uint64_t arrows_ = 0;
};

} // namespace multimax::lab
