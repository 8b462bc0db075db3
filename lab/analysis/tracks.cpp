#include "lab/analysis/tracks.hpp"

#include <fmt/core.h>

#include <cmath>

namespace multimax::lab {
namespace {

constexpr double busSampleMicroseconds = 100;

using SliceKind = Timeline::Slice::Kind;

} // namespace

void TaskTracks::happened(const KernelEvent& event) {
    using What = KernelEvent::Kind;
    const Timeline::Point now{event.cpu, event.clock};
    switch (event.kind) {
    case What::Selected: return select(event);
    case What::Left:
    case What::PollFailed: return timeline_.end(now, SliceKind::Task);
    case What::Matched: return communicate(event);
    case What::Resumed: return timeline_.end(now, SliceKind::Communication);
    case What::Locked: return timeline_.end(now, SliceKind::LockWait);
    case What::Unlocked: return noteQueueLength(event);
    case What::LockBusy:
        if (timeline_.innermost(event.cpu) != SliceKind::LockWait)
            timeline_.begin(
                now, {SliceKind::LockWait,
                      "wait for " + nameOf(runtime_.placeOf(event.object), runtime_.program)});
        return;
    default: return;
    }
}

// Both ends of an arrow are written together, so that the window never cuts one in two.
void TaskTracks::select(const KernelEvent& event) {
    const std::optional<TaskIdentity> task = runtime_.taskAt(event.agent);
    timeline_.begin({event.cpu, event.clock},
                    {SliceKind::Task, task ? task->procedure->name : "?",
                     fmt::format(R"("agent":{})", task ? task->serial : 0)});
    if (const auto match = matches_.extract(event.agent);
        !match.empty() && timeline_.inWindow(event.clock))
        timeline_.arrow(match.mapped(), {event.cpu, event.clock});
}

void TaskTracks::communicate(const KernelEvent& event) {
    const std::optional<TaskIdentity> partner = runtime_.taskAt(event.other);
    const std::optional<Channel> channel = runtime_.channelAt(event.object);
    if (!partner || !channel)
        return;
    const LineTable& lines = runtime_.program.lines;
    const bool sends = runtime_.communicationOf(event).sender == event.agent;
    timeline_.begin({event.cpu, event.clock},
                    {SliceKind::Communication,
                     (sends ? "output to " : "input from ") + partner->procedure->name,
                     fmt::format(R"("partner":{},"line":{},"channel":{})", partner->serial,
                                 jsonString(lines.placeAt(event.site)),
                                 jsonString(fmt::format("channel {} created at {}", channel->name,
                                                        lines.placeAt(channel->createdAt))))});
    if (timeline_.inWindow(event.clock))
        matches_[event.other] = {event.cpu, event.clock};
}

void TaskTracks::noteQueueLength(const KernelEvent& event) {
    const std::optional<QueueLength> left = runtime_.queueLeftBy(event);
    if (!left || left->length == queueLengths_[left->queue] || event.clock >= timeline_.to())
        return;
    if (timeline_.inWindow(event.clock))
        writeFirstQueueLengths();
    queueLengths_[left->queue] = left->length;
    if (queuesWritten_)
        writeQueueLength(left->queue, std::max(event.clock, timeline_.from()));
}

// Viewers sort counters by name, hence the leading zero.
void TaskTracks::writeQueueLength(std::size_t queue, Clock clock) {
    timeline_.counter(fmt::format("ready queue {:0{}}", queue, queueLengths_.size() > 10 ? 2 : 1),
                      clock, "length", queueLengths_[queue]);
}

void TaskTracks::writeFirstQueueLengths() {
    if (!std::exchange(queuesWritten_, true))
        for (std::size_t queue = 0; queue < queueLengths_.size(); ++queue)
            writeQueueLength(queue, timeline_.from());
}

ProcessTracks::ProcessTracks(Timeline& timeline, const Computer& computer, const Runtime& runtime,
                             Clock start)
    : timeline_(timeline), computer_(computer), runtime_(runtime),
      tracks_(computer.machine.cpuCount(), {.until = start}) {
    for (unsigned cpu = 0; cpu < tracks_.size(); ++cpu)
        tracks_[cpu].shim.catchUp(computer, cpu);
}

void ProcessTracks::executed(const hardware::Observer::Executed& instruction) {
    const unsigned cpu = instruction.processor.number;
    const umax::Process* process = runtime_.processOn(cpu);
    Track& track = tracks_[cpu];
    if (process == nullptr)
        return track.shim.catchUp(computer_, cpu);
    const Clock began = std::max(track.until, instruction.processor.cpu.clock - instruction.clocks);
    if (const bool isNew = process->id != track.process; isNew || began > track.until) {
        const ShimClock::Gap gap = track.shim.explain(computer_, cpu, began - track.until, isNew);
        endCall(cpu, gap);
        if (isNew || gap.call < began - track.until) {
            timeline_.end({cpu, track.until + gap.call}, SliceKind::Process);
            timeline_.begin({cpu, began},
                            {SliceKind::Process, fmt::format("process {}", process->id)});
        }
        track.process = process->id;
        track.shim.catchUp(computer_, cpu);
    }
    track.until = began + instruction.clocks * instruction.times;
}

// A process may have left its CPU since its last instruction.
void ProcessTracks::close() {
    const Clock end = timeline_.to();
    for (unsigned cpu = 0; cpu < tracks_.size(); ++cpu)
        if (const Track& track = tracks_[cpu]; track.process != 0 && track.until < end &&
                                               !computer_.machine.processor(cpu).cpu.asleep())
            endCall(cpu, track.shim.explain(computer_, cpu, end - track.until, false));
}

void ProcessTracks::endCall(unsigned cpu, const ShimClock::Gap& gap) {
    const Clock from = tracks_[cpu].until;
    if (gap.call != 0 && timeline_.innermost(cpu)) {
        timeline_.begin({cpu, from}, {SliceKind::Shim, "in the shim"});
        timeline_.end({cpu, from + gap.call}, SliceKind::Shim);
    }
    if (gap.absent != 0)
        timeline_.end({cpu, from + gap.call}, SliceKind::Process);
}

BusLoadTrack::BusLoadTrack(Timeline& timeline, const hardware::Machine& machine)
    : timeline_(timeline), machine_(machine),
      sampleClocks_(std::max<Clock>(1, machine.time.clocksIn(busSampleMicroseconds))),
      cyclesSeen_(machine.bus.counters.dataCycles) {}

void BusLoadTrack::transacted() {
    const std::uint64_t cycles = machine_.bus.counters.dataCycles;
    const std::uint64_t taken = cycles - std::exchange(cyclesSeen_, cycles);
    if (timeline_.inWindow(machine_.now())) {
        writeUpTo(machine_.now());
        sampleCycles_ += taken;
    }
}

void BusLoadTrack::close() {
    writeUpTo(timeline_.to());
    if (timeline_.to() > sampleStart_)
        writeSample(timeline_.to() - sampleStart_);
}

void BusLoadTrack::writeUpTo(Clock clock) {
    sampleStart_ = std::max(sampleStart_, timeline_.from());
    while (clock >= sampleStart_ + sampleClocks_) {
        writeSample(sampleClocks_);
        if (lastLoad_ == 0)
            sampleStart_ = clock - (clock - sampleStart_) % sampleClocks_;
    }
}

void BusLoadTrack::writeSample(Clock clocks) {
    const double share = hardware::busLoad(machine_.settings, std::exchange(sampleCycles_, 0),
                                           machine_.time.microseconds(clocks));
    const double percent = std::round(share * 1e4) / 1e2;
    if (percent != std::exchange(lastLoad_, percent))
        timeline_.counter("bus load", sampleStart_, "percent", percent);
    sampleStart_ += clocks;
}

} // namespace multimax::lab
