// What a trace shows: each of these turns one kind of observation into the timeline's terms.
#pragma once

#include "lab/analysis/shim_clock.hpp"
#include "lab/analysis/timeline.hpp"
#include "lab/guests/runtime.hpp"

#include <unordered_map>

namespace multimax::lab {

// A kernel's tasks, communications, waits for locks and lengths of queues.
class TaskTracks {
public:
    TaskTracks(Timeline& timeline, const Runtime& runtime)
        : timeline_(timeline), runtime_(runtime), queueLengths_(runtime.queueCount()) {}

    void happened(const KernelEvent& event);
    void close() { writeFirstQueueLengths(); }

private:
    void select(const KernelEvent& event);
    void communicate(const KernelEvent& event);
    void noteQueueLength(const KernelEvent& event);
    void writeQueueLength(std::size_t queue, Clock clock);
    void writeFirstQueueLengths();

    Timeline& timeline_;
    const Runtime& runtime_;
    std::unordered_map<std::uint32_t, Timeline::Point> matches_; // by the task that has yet to run
    std::vector<std::uint32_t> queueLengths_;
    bool queuesWritten_ = false;
};

// The processes of a program with no kernel, and their time in the shim.
class ProcessTracks {
public:
    ProcessTracks(Timeline& timeline, const Computer& computer, const Runtime& runtime,
                  Clock start);

    void executed(const hardware::Observer::Executed& instruction);
    void close();

private:
    struct Track {
        umax::ProcessId process = 0;
        Clock until = 0;
        ShimClock shim{};
    };

    void endCall(unsigned cpu, const ShimClock::Gap& gap);

    Timeline& timeline_;
    const Computer& computer_;
    const Runtime& runtime_;
    std::vector<Track> tracks_; // by CPU
};

class BusLoadTrack {
public:
    BusLoadTrack(Timeline& timeline, const hardware::Machine& machine);

    void transacted();
    void close();

private:
    void writeUpTo(Clock clock);
    void writeSample(Clock clocks);

    Timeline& timeline_;
    const hardware::Machine& machine_;
    Clock sampleClocks_;
    Clock sampleStart_ = 0;
    std::uint64_t sampleCycles_ = 0;
    std::uint64_t cyclesSeen_;
    double lastLoad_ = -1;
};

} // namespace multimax::lab
