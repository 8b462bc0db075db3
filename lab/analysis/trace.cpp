#include "lab/analysis/trace.hpp"

#include "lab/run.hpp"
#include "support/errors.hpp"
#include "support/numbers.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

constexpr double busSampleMicroseconds = 100;
constexpr double smallestTraceMegabytes = 0.1, largestTraceMegabytes = 1e6;
constexpr std::uint64_t closingBytes = 4096, closingBytesPerProcessor = 512;

// Viewers give thread 0, and the one numbered as its process, meanings of their own.
unsigned threadOf(unsigned cpu) {
    return 100 + cpu;
}

std::optional<double> millisecondsIn(std::string_view text) {
    double value = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = fromChars(text.data(), end, value);
    return error == std::errc{} && stop == end && value >= 0 && value <= longestRunSeconds * 1e3
               ? std::optional(value)
               : std::nullopt;
}

} // namespace

void TraceOptions::setWindow(std::string_view text) {
    const std::size_t dash = text.find('-');
    const bool open = dash + 1 == text.size();
    const std::optional<double> from = millisecondsIn(text.substr(0, dash));
    const std::optional<double> to = millisecondsIn(text.substr(dash + 1));
    if (dash == std::string_view::npos || !from || (!to && !open))
        throw InputError(fmt::format("the trace window must be FROM-TO or FROM- in milliseconds, "
                                     "as in 10-12.5, not '{}'",
                                     text));
    if (to && *to <= *from)
        throw InputError(fmt::format("the trace window {} must end after it starts", text));
    fromMs = *from;
    toMs = to;
}

void TraceOptions::setLimit(double megabytes) {
    if (!(megabytes >= smallestTraceMegabytes && megabytes <= largestTraceMegabytes))
        throw InputError(fmt::format("the trace limit must be from {} to {} MB, not {}",
                                     smallestTraceMegabytes, largestTraceMegabytes, megabytes));
    limitMegabytes = megabytes;
}

Tracer::Tracer(Computer& computer, Job& job, const std::string& path, const TraceOptions& options)
    : computer_(computer), job_(job), options_(options), file_(path),
      mostBytes_(static_cast<std::uint64_t>(options.limitMegabytes * 1e6) - closingBytes -
                 closingBytesPerProcessor * job.processors()),
      tracks_(computer.machine.cpuCount()),
      sampleClocks_(std::max<Clock>(1, computer.machine.time.clocksIn(busSampleMicroseconds))),
      cyclesSeen_(computer.machine.bus.counters.dataCycles) {
    file_.add(fmt::format(R"("ph":"M","pid":1,"name":"process_name","args":{{"name":{}}})",
                          jsonString(job.program().name)));
    for (unsigned n = 0; n < job.processors(); ++n) {
        const unsigned cpu = job.processes().firstCpu + n;
        nameTrack(cpu);
        tracks_[cpu].shim.catchUp(computer, cpu);
        tracks_[cpu].until = job.processes().startedAt;
    }
    computer.machine.observeBus(this);
    if (const JoyceImage* image = job.image()) {
        firstQueue_ = image->symbol("ready_queues");
        queueBytes_ = image->symbol("queue_bytes");
        queueLengths_.resize(image->symbol("single_queue") != 0 ? 1 : job.processors());
        job.inspector()->listen(this);
    } else {
        computer.machine.observeEveryInstruction(this);
    }
}

Tracer::~Tracer() {
    computer_.machine.stopObserving(this);
    if (Inspector* inspector = job_.inspector())
        inspector->stopListening(this);
}

// The window and the limit.

void Tracer::openWindow(Clock programStart) {
    const hardware::TimeBase& time = computer_.machine.time;
    programStart_ = programStart;
    sampleStart_ = from_ = programStart + time.clocksIn(options_.fromMs * 1e3);
    if (options_.toMs)
        to_ = programStart + time.clocksIn(*options_.toMs * 1e3);
}

bool Tracer::stillTracing() {
    if (closed_ || !problem().empty())
        return false;
    if (!programStart_)
        if (const std::optional<Clock> start = job_.programStart())
            openWindow(*start);
    if (const Clock now = computer_.machine.now(); file_.bytes() >= mostBytes_ && inWindow(now)) {
        notice_ = fmt::format("the trace stops at {:.3f} ms of program time, at its limit of {} MB",
                              microsecondsAt(now) / 1e3, options_.limitMegabytes);
        file_.add(fmt::format(R"("ph":"i","s":"g","pid":1,"ts":{:.3f},"name":"{}")",
                              microsecondsAt(now), notice_));
        closeAt(now);
    } else if (job_.image() != nullptr && now >= to_) {
        // An assembly program's sleeping CPUs may still have something to report.
        closeAt(to_);
    }
    return !closed_;
}

void Tracer::closeAt(Clock clock) {
    closed_ = true;
    to_ = clock = std::min(clock, to_);
    if (clock <= from_)
        return;
    // An assembly program's process may have left its CPU since its last instruction.
    for (unsigned cpu = 0; cpu < tracks_.size(); ++cpu)
        if (const Track& track = tracks_[cpu];
            track.process != 0 && track.until < clock && !computer_.machine.processor(cpu).asleep)
            endCall(cpu, track.shim.explain(computer_, cpu, clock - track.until, false));
    writeFirstQueueLengths();
    writeBusLoadUpTo(clock);
    if (clock > sampleStart_)
        writeBusLoad(clock - sampleStart_);
    for (unsigned cpu = 0; cpu < tracks_.size(); ++cpu) {
        writeBeginnings(cpu, from_);
        for (Track& track = tracks_[cpu]; track.written > 0; --track.written)
            writeOnTrack(cpu, clock, R"("ph":"E")");
    }
}

std::string Tracer::finish() {
    const Clock clocks = job_.statistics().program.clocks;
    if (stillTracing() && programStart_)
        closeAt(*programStart_ + clocks);
    file_.close();
    if (!programStart_)
        return problem().empty() ? "the trace is empty: the run ended before the program started"
                                 : "";
    if (*programStart_ + clocks <= from_)
        return fmt::format("the trace is empty: the program ran for {:.3f} ms, and the window "
                           "starts at {} ms",
                           computer_.machine.time.microseconds(clocks) / 1e3, options_.fromMs);
    return notice_;
}

// A Joyce program's events.

void Tracer::happened(const KernelEvent& event) {
    using What = KernelEvent::Kind;
    if (event.kind == What::Started)
        openWindow(job_.inspector()->startedAt.value_or(event.clock));
    if (!stillTracing())
        return;
    switch (event.kind) {
    case What::Selected: return select(event);
    case What::Left:
    case What::PollFailed: return end(event.cpu, event.clock, Slice::Kind::Agent);
    case What::Matched: return communicate(event);
    case What::Resumed: return end(event.cpu, event.clock, Slice::Kind::Communication);
    case What::Locked: return end(event.cpu, event.clock, Slice::Kind::LockWait);
    case What::Unlocked: return noteQueueLength(event);
    case What::Stopped: return closeAt(event.clock);
    case What::LockBusy:
        if (const std::vector<Slice>& open = tracks_[event.cpu].open;
            open.empty() || open.back().kind != Slice::Kind::LockWait)
            if (const std::optional<KernelView> kernel = job_.kernel())
                begin(event.cpu, event.clock,
                      {Slice::Kind::LockWait, "wait for " + kernel->describe(event.object)});
        return;
    default: return;
    }
}

const Inspector::Record* Tracer::recordOf(std::uint32_t agent) const {
    const std::vector<Inspector::Record>& records = job_.inspector()->records();
    const auto after = std::ranges::upper_bound(records, agent, {}, &Inspector::Record::address);
    return after == records.begin() ? nullptr : &after[-1];
}

std::string Tracer::agentLabel(std::uint32_t agent) const {
    const Inspector::Record* record = recordOf(agent);
    return record != nullptr && record->procedure
               ? job_.program().joyce()->program.agentAt(*record->procedure).name
               : "?";
}

// Both ends of an arrow are written together, so that the window never cuts one in two.
void Tracer::select(const KernelEvent& event) {
    const Inspector::Record* record = recordOf(event.agent);
    begin(event.cpu, event.clock,
          {Slice::Kind::Agent, agentLabel(event.agent),
           fmt::format(R"("agent":{})", record != nullptr ? record->serial : 0)});
    const auto match = matches_.extract(event.agent);
    if (match.empty() || !inWindow(event.clock))
        return;
    const auto arrow = fmt::format(R"("cat":"arrow","name":"communication","id":{})", ++arrows_);
    file_.add(fmt::format(R"("ph":"s",{},"pid":1,"tid":{},"ts":{:.3f})", arrow,
                          threadOf(match.mapped().cpu), microsecondsAt(match.mapped().clock)));
    writeOnTrack(event.cpu, event.clock, R"("ph":"f","bp":"e",)" + arrow);
}

void Tracer::communicate(const KernelEvent& event) {
    const std::optional<KernelView> kernel = job_.kernel();
    const Inspector::Record* partner = recordOf(event.other);
    if (!kernel || partner == nullptr)
        return;
    const bool sends = kernel->is(event.site, joyce::Operation::Output) ||
                       kernel->is(event.site, joyce::Operation::PollOutput);
    begin(event.cpu, event.clock,
          {Slice::Kind::Communication,
           (sends ? "output to " : "input from ") + agentLabel(event.other),
           fmt::format(R"("partner":{},"line":{},"channel":{})", partner->serial,
                       jsonString(kernel->place(event.site)),
                       jsonString(kernel->channelName(event.object)))});
    if (inWindow(event.clock))
        matches_[event.other] = {event.cpu, event.clock};
}

// A length changes only under its queue's lock.
void Tracer::noteQueueLength(const KernelEvent& event) {
    const std::uint32_t queue = (event.object - firstQueue_) / queueBytes_;
    if (queue >= queueLengths_.size())
        return;
    const umax::AddressSpace& space = computer_.system.scheduler().runningOn(event.cpu)->space;
    const std::uint32_t length =
        space.peek(firstQueue_ + queue * queueBytes_ + job_.image()->symbol("queue_length"))
            .value_or(0);
    if (length == queueLengths_[queue] || event.clock >= to_)
        return;
    if (inWindow(event.clock))
        writeFirstQueueLengths();
    queueLengths_[queue] = length;
    if (inWindow(event.clock) || queuesWritten_)
        writeQueueLength(queue, std::max(event.clock, from_));
}

// An assembly program's events.

void Tracer::executed(const Executed& instruction) {
    const unsigned cpu = instruction.processor.number;
    const umax::Process* process = computer_.system.scheduler().runningOn(cpu);
    Track& track = tracks_[cpu];
    if (process == nullptr || process->job.get() != &job_.processes())
        return track.shim.catchUp(computer_, cpu);
    const Clock began = std::max(track.until, instruction.processor.cpu.clock - instruction.clocks);
    if ((began > track.until || process->id != track.process) && stillTracing()) {
        const ShimClock::Gap gap =
            track.shim.explain(computer_, cpu, began - track.until, process->id != track.process);
        endCall(cpu, gap);
        if (process->id != track.process || gap.call < began - track.until) {
            end(cpu, track.until + gap.call, Slice::Kind::Process);
            begin(cpu, began, {Slice::Kind::Process, fmt::format("process {}", process->id)});
        }
        track.process = process->id;
        track.shim.catchUp(computer_, cpu);
    }
    track.until = began + instruction.clocks * instruction.times;
}

void Tracer::endCall(unsigned cpu, const ShimClock::Gap& gap) {
    const Track& track = tracks_[cpu];
    if (gap.call != 0 && !track.open.empty()) {
        begin(cpu, track.until, {Slice::Kind::Shim, "in the shim"});
        end(cpu, track.until + gap.call, Slice::Kind::Shim);
    }
    if (gap.absent != 0)
        end(cpu, track.until + gap.call, Slice::Kind::Process);
}

// Slices. One that begins before the window is written only once it is known to reach into it.

void Tracer::begin(unsigned cpu, Clock clock, Slice slice) {
    if (clock >= to_)
        return;
    if (clock >= from_)
        writeBeginnings(cpu, from_);
    tracks_[cpu].open.push_back(std::move(slice));
    if (clock >= from_)
        writeBeginnings(cpu, clock);
}

void Tracer::end(unsigned cpu, Clock clock, Slice::Kind kind) {
    Track& track = tracks_[cpu];
    if (clock >= to_ || track.open.empty() || track.open.back().kind != kind)
        return;
    if (clock > from_ || track.written == track.open.size()) {
        writeBeginnings(cpu, from_);
        writeOnTrack(cpu, clock, R"("ph":"E")");
        --track.written;
    }
    track.open.pop_back();
}

void Tracer::writeBeginnings(unsigned cpu, Clock clock) {
    constexpr std::array categories = {"agent", "communication", "lock", "process", "shim"};
    for (Track& track = tracks_[cpu]; track.written < track.open.size(); ++track.written) {
        const Slice& slice = track.open[track.written];
        nameTrack(cpu);
        writeOnTrack(cpu, clock,
                     fmt::format(R"("ph":"B","cat":"{}","name":{},"args":{{{}}})",
                                 categories.at(static_cast<std::size_t>(slice.kind)),
                                 jsonString(slice.name), slice.arguments));
    }
}

void Tracer::nameTrack(unsigned cpu) {
    if (std::exchange(tracks_[cpu].named, true))
        return;
    const std::string track = fmt::format(R"("ph":"M","pid":1,"tid":{})", threadOf(cpu));
    file_.add(fmt::format(R"({},"name":"thread_name","args":{{"name":"CPU {}"}})", track, cpu));
    file_.add(
        fmt::format(R"({},"name":"thread_sort_index","args":{{"sort_index":{}}})", track, cpu));
}

void Tracer::writeOnTrack(unsigned cpu, Clock clock, std::string_view members) {
    Clock& latest = tracks_[cpu].latest;
    latest = std::max(latest, clock);
    file_.add(fmt::format(R"({},"pid":1,"tid":{},"ts":{:.3f})", members, threadOf(cpu),
                          microsecondsAt(latest)));
}

double Tracer::microsecondsAt(Clock clock) const {
    return computer_.machine.time.microseconds(clock - programStart_.value_or(clock));
}

// Counters.

void Tracer::writeCounter(std::string_view name, Clock clock, std::string_view series,
                          double value) {
    file_.add(fmt::format(R"("ph":"C","name":"{}","args":{{"{}":{}}},"pid":1,"ts":{:.3f})", name,
                          series, value, microsecondsAt(clock)));
}

// Viewers sort counters by name, hence the leading zero.
void Tracer::writeQueueLength(std::size_t queue, Clock clock) {
    writeCounter(fmt::format("ready queue {:0{}}", queue, queueLengths_.size() > 10 ? 2 : 1), clock,
                 "length", queueLengths_[queue]);
}

void Tracer::writeFirstQueueLengths() {
    if (!std::exchange(queuesWritten_, true))
        for (std::size_t queue = 0; queue < queueLengths_.size(); ++queue)
            writeQueueLength(queue, from_);
}

void Tracer::transacted(const Transaction& /*transaction*/) {
    const std::uint64_t cycles = computer_.machine.bus.counters.dataCycles;
    const std::uint64_t taken = cycles - std::exchange(cyclesSeen_, cycles);
    if (const Clock now = computer_.machine.now(); stillTracing() && inWindow(now)) {
        writeBusLoadUpTo(now);
        sampleCycles_ += taken;
    }
}

void Tracer::writeBusLoadUpTo(Clock clock) {
    while (clock - sampleStart_ >= sampleClocks_) {
        writeBusLoad(sampleClocks_);
        if (lastLoad_ == 0)
            sampleStart_ = clock - (clock - sampleStart_) % sampleClocks_;
    }
}

void Tracer::writeBusLoad(Clock clocks) {
    const double busyUs = static_cast<double>(std::exchange(sampleCycles_, 0)) *
                          computer_.settings.hardware.busCycleNs / 1e3;
    const double share = std::min(1.0, busyUs / computer_.machine.time.microseconds(clocks));
    const double percent = std::round(share * 1e4) / 1e2;
    if (percent != std::exchange(lastLoad_, percent))
        writeCounter("bus load", sampleStart_, "percent", percent);
    sampleStart_ += clocks;
}

} // namespace multimax::lab
