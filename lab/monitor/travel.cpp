// How the debugger moves through time.
#include "lab/monitor/debugger.hpp"

#include "support/errors.hpp"
#include "support/text.hpp"

namespace multimax::lab {
namespace {

constexpr std::uint64_t noLastStep = UINT64_MAX;

// Short enough for Ctrl-C to seem immediate with 64 busy CPUs.
constexpr double sliceMicroseconds = 5'000;

} // namespace

void Debugger::takeSnapshot(bool pinned) {
    History::Entry entry{now(),
                         run_.save(),
                         tracker_.state,
                         {files_[0]->position, files_[1]->position, files_[2]->position},
                         changesMade_};
    entry.pinned = pinned;
    for (const Companion* companion : companions_)
        entry.companions.emplace(companion, companion->save());
    history_.add(std::move(entry));
}

void Debugger::restore(const History::Entry& entry) {
    run_.restore(entry.run);
    tracker_.state = entry.tracker;
    changesMade_ = entry.changesMade;
    for (std::size_t n = 0; n < files_.size(); ++n)
        files_[n]->position = entry.files[n];
    const std::any nothing;
    for (Companion* companion : companions_) {
        const auto saved = entry.companions.find(companion);
        companion->restore(saved != entry.companions.end() ? saved->second.state : nothing,
                           entry.moment.clock);
    }
}

bool Debugger::drive(Clock limit, std::uint64_t lastStep, const KeepGoing& keepGoing) {
    const auto snapshotDue = [&] {
        const History::Entry& last =
            history_.latest([&](Moment moment) { return moment.steps <= now().steps; });
        return last.moment.steps + std::max<std::uint64_t>(limits_.stepsBetweenSnapshots, 1);
    };
    makeDueChanges();
    while (!run_.job.outcome() && now().clock < limit && now().steps < lastStep &&
           !(stopsOnFind_ && tracker_.found)) {
        tracker_.pauseAtStep = std::min(lastStep, snapshotDue());
        Clock pauseAt = limit;
        // To the next change's clock, and then through the instructions that tie with it.
        if (changesMade_ < changes_.size()) {
            const Moment change = changes_[changesMade_].moment;
            pauseAt = std::min(limit, std::max(change.clock, now().clock + 1));
            if (change.steps > now().steps)
                tracker_.pauseAtStep = std::min(tracker_.pauseAtStep, change.steps);
        }
        run_.advanceTo(pauseAt);

        // The shim has already charged for an interrupted read or write, so go back to before it.
        if (std::ranges::count_if(files_, &ReplayedFile::takeInterruption) != 0) {
            seek(tracker_.state.trap.value().beforeAll);
            return false;
        }
        makeDueChanges();
        furthest_ = std::max(furthest_, now().clock);
        if (run_.job.programStart())
            programStart_ = run_.job.programStart();
        if (!run_.job.outcome() && now().steps >= snapshotDue())
            takeSnapshot(false);
        if (keepGoing && !keepGoing())
            return false;
    }
    return true;
}

bool Debugger::seek(Moment target) {
    tracker_.end();
    stopsOnFind_ = false;
    const History::Entry& start = history_.latest([&](Moment moment) { return moment <= target; });
    if (now() > target || now() < start.moment)
        restore(start);
    return drive(target.clock, noLastStep) && drive(target.clock + 1, target.steps);
}

DebugStop Debugger::stopHere(Reason reason) {
    tracker_.end();
    stopsOnFind_ = false;
    lastStop_.reset();
    if (const std::optional<Outcome> outcome = run_.job.outcome())
        reason = outcome == Outcome::Deadlock ? Reason::Deadlock : Reason::Ended;
    return {reason, now()};
}

DebugStop Debugger::stopAtTime() {
    DebugStop stop = stopHere(Reason::Breakpoint);
    for (const Breakpoint& point : breakpoints_)
        if (point.enabled && point.kind == Breakpoint::Kind::Time &&
            clockOf(point.microseconds) == now().clock)
            stop.hits.push_back({point.id});
    return stop;
}

// Goes to what the tracker found, and lets the time run on to where the next instruction starts.
DebugStop Debugger::land(DebugStop stop) {
    if (!seek(stop.moment))
        return stopHere(Reason::Interrupted);
    if (run_.job.outcome())
        return stopHere(Reason::Ended);
    std::optional<Clock> next;
    for (unsigned n = 0; n < machine().cpuCount(); ++n)
        if (const ns32000::Cpu& cpu = machine().processor(n).cpu; !cpu.halted)
            next = std::min(cpu.clock, next.value_or(cpu.clock));
    for (const Clock clock : timeBreaks())
        if (next && clock > now().clock)
            next = std::min(*next, clock - 1);
    drive(next.value_or(0), noLastStep);
    lastStop_ = stop.moment;
    stop.moment = now();
    return stop;
}

void Debugger::requireMeaningful(const Goal& goal) const {
    using Unit = Goal::Unit;
    const Language& language = debugInfo().language;
    if (goal.unit == Unit::Line && debugInfo().lines.spans.empty())
        throw InputError("the program has no table of lines");
    if (goal.unit == Unit::Operation && !runtime().code().interpreter)
        throw InputError(withArticle(language.name) + " program has no interpreted operations");
    if (goal.unit == Unit::Communication && !language.hasTasks)
        throw InputError(withArticle(language.name) + " program has no communications");
}

void Debugger::aim(const Goal& goal) {
    requireMeaningful(goal);
    tracker_.begin({goal, lastStop_.value_or(now())});
    stopsOnFind_ = true;
}

DebugStop Debugger::advance(double microseconds) {
    if (!tracker_.searching())
        aim({});
    lastStop_.reset();
    const Clock limit =
        now().clock + std::max<Clock>(1, machine().time.clocksIn(std::clamp(
                                             microseconds, 0.0, longestRunSeconds * 1e6)));
    const bool startWasKnown = programStart_.has_value();
    const bool wasSpinning = run_.job.spinsForGood();
    const Clock origin = now().clock;
    const auto nextTimeBreak = [&] {
        const std::vector<Clock> clocks = timeBreaks();
        const auto next = std::ranges::upper_bound(clocks, origin);
        return next != clocks.end() ? *next : limit + 1;
    };
    // Times count from the program's start, so a time breakpoint has no clock until that has been
    // seen. Pause there, and go back to any breakpoint that turns out to lie in the start-up.
    const auto startJustSeen = [&] { return !startWasKnown && programStart_.has_value(); };
    if (!drive(std::min(limit, nextTimeBreak()), noLastStep, [&] { return !startJustSeen(); }) &&
        !startJustSeen())
        return stopHere(Reason::Interrupted);
    const Clock timeBreak = nextTimeBreak();
    if (!startWasKnown && timeBreak <= now().clock &&
        (!tracker_.found || tracker_.found->moment.clock >= timeBreak)) {
        goTo(timeBreak);
        return stopAtTime();
    }
    tracker_.checkLastTrap();
    if (tracker_.found)
        return land(*tracker_.found);
    if (now().clock == timeBreak && timeBreak <= limit)
        return stopAtTime();
    // With a time limit, spinning does not end the job, so stop once, when it is first found.
    if (!wasSpinning && run_.job.spinsForGood())
        return stopHere(Reason::Deadlock);
    return run_.job.outcome() ? stopHere(Reason::Ended) : DebugStop{Reason::Slice, now()};
}

DebugStop Debugger::forward(const Goal& goal, const KeepGoing& keepGoing) {
    if (goal.unit == Goal::Unit::ProgramStart && run_.job.programStart())
        return goToTime(0, keepGoing);
    aim(goal);
    for (;;) {
        DebugStop stop = advance(sliceMicroseconds);
        if (stop.reason != Reason::Slice)
            return stop;
        if (keepGoing && !keepGoing())
            return stopHere(Reason::Interrupted);
    }
}

// Replays one stretch between snapshots after another, from the latest, until one holds a find.
bool Debugger::findLast(const Goal& goal, Moment before, Clock floor, const KeepGoing& keepGoing) {
    stopsOnFind_ = false;
    tracker_.found.reset();
    for (std::uint64_t end = before.steps, searched = before.steps; searched > 0;) {
        const History::Entry& start =
            history_.latest([&](Moment moment) { return moment.steps < searched; });
        const Moment from = start.moment;
        restore(start);
        tracker_.begin({goal, from, end, true});
        if (!drive(before.clock + 1, std::min(end, before.steps), keepGoing))
            return false;
        tracker_.checkLastTrap();
        if (tracker_.found || from.clock < floor)
            break;
        searched = from.steps;
        end = from.steps + 1;
    }
    return true;
}

DebugStop Debugger::backward(const Goal& goal, const KeepGoing& keepGoing) {
    requireMeaningful(goal);
    const Moment origin = now();
    Clock floor = programStart_ && *programStart_ < origin.clock ? *programStart_ : beginning();
    bool atTimeBreak = false;
    for (const Clock clock : timeBreaks()) {
        if (clock >= floor && clock < origin.clock) {
            floor = clock;
            atTimeBreak = true;
        }
    }

    Moment before{lastStop_.value_or(origin).steps, origin.clock};
    bool finished = true;
    // Other CPUs may have acted since this one did, and it is its own instruction that is undone.
    if (goal.unit == Goal::Unit::Instruction && goal.cpu) {
        finished = findLast(goal, {before.steps + 1, before.clock}, floor, keepGoing);
        if (tracker_.found && tracker_.found->goalReached)
            before.steps = tracker_.found->moment.steps;
    }
    if (!finished || !findLast(goal, before, floor, keepGoing)) {
        seek(origin);
        return stopHere(Reason::Interrupted);
    }
    if (tracker_.found && tracker_.found->moment.clock >= floor)
        return land(*tracker_.found);
    goTo(floor);
    if (atTimeBreak)
        return stopAtTime();
    return stopHere(floor == beginning() ? Reason::Beginning : Reason::ProgramStart);
}

DebugStop Debugger::goTo(Clock clock, const KeepGoing& keepGoing) {
    stopHere(Reason::Arrived);
    const History::Entry& start =
        history_.latest([&](Moment moment) { return moment.clock < clock; });
    if (now().clock >= clock || now() < start.moment)
        restore(start);
    return stopHere(!drive(clock, noLastStep, keepGoing) ? Reason::Interrupted
                    : clock < beginning()                ? Reason::Beginning
                                                         : Reason::Arrived);
}

DebugStop Debugger::goToTime(double microseconds, const KeepGoing& keepGoing) {
    if (!programStart_) {
        DebugStop stop = goTo(clockOf(longestRunSeconds * 1e6),
                              [&] { return !programStart_ && (!keepGoing || keepGoing()); });
        if (!programStart_)
            return stop;
    }
    return goTo(clockOf(microseconds), keepGoing);
}

} // namespace multimax::lab
