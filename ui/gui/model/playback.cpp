#include "ui/gui/model/playback.hpp"

#include "lab/monitor/program_view.hpp"
#include "ui/gui/model/words.hpp"

#include <fmt/core.h>

namespace multimax::gui::model {
namespace {

using Reason = lab::DebugStop::Reason;

// Each is a few host milliseconds' work, with 64 busy CPUs.
constexpr double sliceMicroseconds = 250;
constexpr lab::HistoryLimits historyLimits{.stepsBetweenSnapshots = 100'000};

void markLines(Notice& notice, std::span<const lab::Finding> findings, const LineTable& lines) {
    for (const lab::Finding& finding : findings)
        if (const auto line = finding.site ? lines.lineAt(*finding.site) : std::nullopt)
            notice.marks.push_back(*line);
}

// "sieve.joyce:12: breakpoint, on CPU 3 in agent filter".
void addPlace(Notice& notice, const lab::Debugger& debugger, const lab::DebugStop& stop) {
    if (!stop.cpu)
        return;
    const lab::CpuView cpu = cpusOf(debugger).at(*stop.cpu);
    const LineTable& lines = debugger.debugInfo().lines;
    notice.text += fmt::format(", on CPU {}", cpu.number);
    if (cpu.agent != 0)
        notice.text +=
            fmt::format(" in {} {}", debugger.debugInfo().language.task, occupantOf(debugger, cpu));
    // A trap may leave the PC past the instruction that caused it.
    const std::optional<lab::Site> trapped =
        stop.reason == Reason::Failure ? debugger.runtime().code().siteOf(stop.instruction)
                                       : std::nullopt;
    if (const std::optional<SourceLine> line = trapped ? lines.lineAt(*trapped) : cpu.line) {
        notice.text = fmt::format("{}: {}", lines.placeOf(*line), notice.text);
        notice.marks.push_back(*line);
    }
}

Notice noticeOf(const lab::Debugger& debugger, const lab::DebugStop& stop) {
    const lab::Job& job = debugger.run().job;
    const LineTable& lines = debugger.debugInfo().lines;
    Notice notice{.cpu = stop.cpu};
    if (job.outcome() == lab::Outcome::Done) {
        notice.kind = Notice::Kind::Finished;
        notice.text = "The program has finished, in " + durationText(job.statistics().programUs());
    } else if (job.outcome()) {
        notice.kind = Notice::Kind::Trouble;
        notice.text = std::string(debugger.errors()) + job.report();
        markLines(notice, job.findings(), lines);
    } else if (stop.reason == Reason::Deadlock) {
        notice.kind = Notice::Kind::Trouble;
        notice.text = job.spinningReport();
        markLines(notice, job.spinningProcesses(), lines);
    } else if (stop.reason == Reason::Failure) {
        const std::optional<lab::Finding> failure = debugger.runtime().failure();
        notice.kind = Notice::Kind::Trouble;
        notice.text = failure ? failure->text : "the program has failed";
        addPlace(notice, debugger, stop);
    } else if (stop.reason == Reason::Breakpoint) {
        notice.kind = Notice::Kind::Breakpoint;
        notice.text = "breakpoint";
        addPlace(notice, debugger, stop);
    }
    return notice;
}

} // namespace

lab::RunRequest Setup::request() const {
    lab::RunRequest result;
    result.settings = settings;
    result.processors = processors;
    result.options.seed = seed;
    result.environment.input = std::make_shared<umax::TextFile>(input);
    return result;
}

Playback::Playback(std::shared_ptr<const lab::GuestProgram> guest, const Setup& setup,
                   const Pace& pace)
    : program(std::move(guest)), debugger(*program, setup.request(), historyLimits),
      recorder(debugger), pace_(pace) {}

void Playback::begin(Mode mode) {
    mode_ = mode;
    aimed_ = runsOnArrival_ = false;
    owed_ = 0;
    notice_ = {};
}

void Playback::run() {
    if (ended() && mode_ != Mode::Seeking)
        seek(0);
    if (mode_ == Mode::Seeking)
        runsOnArrival_ = true;
    else
        begin(Mode::Running);
}

void Playback::pause() {
    runsOnArrival_ = false;
    if (mode_ == Mode::Paused || !started() || debugger.time() < 0)
        return;
    if (mode_ != Mode::Running || !speeds.at(pace_.speed).slowMotion())
        featureLatest(true);
    mode_ = Mode::Paused;
    ++version_;
}

void Playback::step(const lab::Goal& goal) {
    if (mode_ == Mode::Seeking || ended())
        return;
    debugger.aim(goal); // which refuses one that makes no sense
    begin(Mode::Stepping);
    goal_ = goal;
}

void Playback::stepBack(const lab::Goal& goal) {
    if (mode_ == Mode::Seeking || time() <= 0)
        return;
    // A search may have the whole run to go through, so it gives up rather than hang the window.
    deadline_ = HostClock::now() + std::chrono::seconds(2);
    const lab::DebugStop stop = debugger.backward(goal, [&] { return inTime(); });
    stopAt(stop);
    if (stop.reason == Reason::Interrupted)
        notice_ = {Notice::Kind::Breakpoint,
                   "There is no such step in the recent past; drag the time bar instead"};
    featureLatest(false);
    ++version_;
}

void Playback::seek(double microseconds) {
    begin(Mode::Seeking);
    target_ = std::max(0.0, microseconds);
}

void Playback::stopAt(const lab::DebugStop& stop) {
    mode_ = Mode::Paused;
    aimed_ = false;
    notice_ = noticeOf(debugger, stop);
}

const BusRecord* Playback::featured() const {
    const Log<BusRecord>& log = recorder.transactions();
    return featured_ && log.holds(*featured_) ? &log[*featured_] : nullptr;
}

void Playback::featureLatest(bool preferSharing) {
    constexpr std::uint64_t furthestBack = 50;
    const Log<BusRecord>& log = recorder.transactions();
    unseen_ = log.next();
    phase_ = 1;
    featured_ = log.next() - 1;
    // After a stretch at speed, the one worth telling is the one that most caches took note of.
    int mostLosers = 0;
    for (std::uint64_t back = 1;
         preferSharing && back <= furthestBack && log.holds(log.next() - back); ++back) {
        if (const int losers = std::popcount(log[log.next() - back].invalidated);
            losers > mostLosers) {
            mostLosers = losers;
            featured_ = log.next() - back;
        }
    }
}

// Returns whether it has got there. If anything else stops it, it is paused.
bool Playback::advanceToGoal(const lab::Goal& goal) {
    if (!std::exchange(aimed_, true))
        debugger.aim(goal);
    do {
        const lab::DebugStop stop = debugger.advance(sliceMicroseconds);
        if (stop.reason == Reason::Arrived) {
            aimed_ = false;
            return true;
        }
        if (stop.reason != Reason::Slice) {
            stopAt(stop);
            featureLatest(false);
        }
    } while (mode_ != Mode::Paused && inTime());
    return false;
}

// One instruction may make several transactions, and each gets its turn.
bool Playback::featureNext() {
    const Log<BusRecord>& log = recorder.transactions();
    for (bool first = true;; first = false) {
        for (unseen_ = std::max(unseen_, log.first()); unseen_ < log.next();) {
            if (log[unseen_++].shares() || !pace_.sharingOnly) {
                featured_ = unseen_ - 1;
                phase_ = 0;
                return true;
            }
        }
        if ((!first && !inTime()) || !advanceToGoal({lab::Goal::Unit::Transaction}))
            return false;
    }
}

void Playback::runFreely(double elapsed) {
    const double before = debugger.time();
    if (std::exchange(aimed_, false) || owed_ == 0)
        debugger.aim({});
    owed_ += elapsed * 1e6 * speeds.at(pace_.speed).timesRealTime;
    if (recorder.stopped())
        owed_ = 1e6; // there is nothing to watch in the processors' exit
    while (owed_ > 0 && mode_ == Mode::Running) {
        const double from = debugger.time();
        const lab::DebugStop stop = debugger.advance(std::min(owed_, sliceMicroseconds));
        owed_ -= debugger.time() - from;
        if (stop.reason != Reason::Slice)
            stopAt(stop);
        if (!inTime())
            owed_ = std::min(owed_, 0.0); // what the host cannot do is not made up for later
    }
    if (elapsed > 0)
        achieved_ = std::lerp(achieved_, (debugger.time() - before) / 1e6 / elapsed,
                              std::min(1.0, 2 * elapsed));
    featureLatest(true);
    if (mode_ == Mode::Running)
        featured_.reset();
}

void Playback::continueSeeking() {
    const Clock slice = debugger.machine().time.clocksIn(sliceMicroseconds);
    do {
        // Snapshots make short work of any place that has been reached before.
        const Clock wanted = started() ? debugger.clockOf(target_) : UINT64_MAX;
        const Clock next = std::min(wanted, debugger.furthest() + slice);
        const lab::DebugStop stop = debugger.goTo(next, [&] { return inTime(); });
        if (stop.reason != Reason::Interrupted &&
            (next == wanted || (ended() && (!started() || debugger.time() <= target_)))) {
            stopAt(stop);
            featureLatest(true);
            if (runsOnArrival_ && !ended())
                begin(Mode::Running);
        }
    } while (mode_ == Mode::Seeking && inTime());
}

void Playback::update(double elapsed, double budget) {
    deadline_ = HostClock::now() + std::chrono::duration_cast<HostClock::duration>(
                                       std::chrono::duration<double>(budget));
    const Speed& speed = speeds.at(pace_.speed);
    const bool inSlowMotion = mode_ == Mode::Running && speed.slowMotion();
    phase_ = std::min(1.0, phase_ + elapsed * (inSlowMotion ? speed.transactionsPerSecond : 1));
    if (mode_ == Mode::Paused || (inSlowMotion && phase_ < 1))
        return;
    ++version_;
    if (mode_ == Mode::Seeking) {
        continueSeeking();
    } else if (inSlowMotion) {
        featureNext();
    } else if (mode_ == Mode::Running) {
        runFreely(elapsed);
    } else if (goal_.unit == lab::Goal::Unit::Transaction) {
        if (featureNext())
            mode_ = Mode::Paused;
    } else if (advanceToGoal(goal_)) {
        mode_ = Mode::Paused;
        featureLatest(false);
    }
    if (mode_ != Mode::Seeking || time() <= target_)
        furthest_ = std::max(furthest_, time());
}

void Playback::settle() {
    while (mode_ != Mode::Paused)
        update(1, 1);
}

void Playback::toggleBreakpoint(std::uint32_t file, std::uint32_t line) {
    // Only by adding one is it known which line it falls on.
    const lab::Breakpoint added = debugger.breakAtLine(file, line);
    for (const lab::Breakpoint& point : debugger.breakpoints()) {
        if (point.id != added.id && point.kind == added.kind && point.file == file &&
            point.line == added.line) {
            debugger.remove(point.id);
            debugger.remove(added.id);
            return;
        }
    }
}

const lab::Breakpoint* Playback::breakpointAt(std::uint32_t address) const {
    const std::optional<lab::Site> site = debugger.runtime().code().siteOf(address);
    for (const lab::Breakpoint& point : debugger.breakpoints())
        if (point.kind == lab::Breakpoint::Kind::Address
                ? point.address == address
                : site && std::ranges::count(point.sites, *site) != 0)
            return &point;
    return nullptr;
}

void Playback::toggleBreakpoint(std::uint32_t address) {
    if (const lab::Breakpoint* point = breakpointAt(address))
        debugger.remove(point->id);
    else
        debugger.breakAtAddress(address);
}

} // namespace multimax::gui::model
