#include "ui/gui/model/playback.hpp"

#include "lab/monitor/program_view.hpp"
#include "support/text.hpp"
#include "ui/gui/model/words.hpp"

#include <fmt/core.h>

#include <charconv>

namespace multimax::gui::model {
namespace {

using Reason = lab::DebugStop::Reason;

// Each is a few host milliseconds' work, with 64 busy CPUs.
constexpr double sliceMicroseconds = 250;
constexpr lab::HistoryLimits historyLimits{.stepsBetweenSnapshots = 100'000};

// The lines of a report that start with one of the program's FILE:LINE.
std::vector<Notice::Mark> marksIn(std::string_view report, const joyce::Program& program) {
    std::vector<Notice::Mark> marks;
    for (const std::string_view text : splitLines(report)) {
        for (std::uint32_t file = 0; file < program.files.size(); ++file) {
            if (!text.starts_with(program.files[file] + ":"))
                continue;
            std::uint32_t line = 0;
            std::from_chars(text.data() + program.files[file].size() + 1, text.data() + text.size(),
                            line);
            if (const std::size_t rest = text.find(' ', program.files[file].size());
                line != 0 && rest != std::string_view::npos)
                marks.push_back({file, line, std::string(text.substr(rest + 1))});
        }
    }
    return marks;
}

Notice noticeOf(const lab::Debugger& debugger, const lab::DebugStop& stop) {
    const lab::Job& job = debugger.run().job;
    Notice notice{.cpu = stop.cpu};
    if (job.outcome() == lab::Outcome::Done) {
        notice.kind = Notice::Kind::Finished;
        notice.text = "The program has finished, in " + durationText(job.statistics().programUs());
    } else if (job.outcome()) {
        notice.kind = Notice::Kind::Trouble;
        notice.text = std::string(debugger.errors()) + job.report();
    } else if (stop.reason == Reason::Deadlock) {
        notice.kind = Notice::Kind::Trouble;
        notice.text = job.spinningReport();
    } else if (stop.reason == Reason::Failure || stop.reason == Reason::Breakpoint) {
        const bool failed = stop.reason == Reason::Failure;
        notice.kind = failed ? Notice::Kind::Trouble : Notice::Kind::Breakpoint;
        notice.text =
            failed ? failureMessage(debugger).value_or("the program has failed") : "breakpoint";
        if (!stop.cpu)
            return notice;
        notice.text += fmt::format(", on CPU {}", *stop.cpu);
        const std::optional<lab::KernelView> kernel = job.kernel();
        if (const lab::Tracker::CpuTrack& track = debugger.track(*stop.cpu);
            kernel && track.agent != 0)
            notice.text = fmt::format("{}: {} in agent {}", kernel->place(track.site), notice.text,
                                      kernel->agentName(track.agent));
    }
    if (const joyce::Compilation* compilation = debugger.joyce())
        notice.marks = marksIn(notice.text, compilation->program);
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

void Playback::toggleBreakpoint(std::uint32_t address) {
    for (const lab::Breakpoint& point : debugger.breakpoints())
        if (point.kind == lab::Breakpoint::Kind::Address && point.address == address)
            return debugger.remove(point.id);
    debugger.breakAtAddress(address);
}

} // namespace multimax::gui::model
