#include "lab/monitor/tracker.hpp"

namespace multimax::lab {

Tracker::Tracker(Run& run)
    : lineStarts(run.job.runtime().program), run_(run), runtime_(run.job.runtime()) {
    state.cpus.resize(run.machine().cpuCount());
    // The run-time observes first, so that an instruction's event is known when it is examined.
    run.job.runtime().listen(this);
    run.machine().observeEveryInstruction(this);
    run.machine().observeBus(this);
}

Tracker::~Tracker() {
    run_.machine().stopObserving(this);
    run_.job.runtime().stopListening(this);
}

void Tracker::begin(const Search& search) {
    search_ = search;
    found.reset();
    startingPcs_.clear();
    for (unsigned cpu = 0; cpu < state.cpus.size() && !search.backwards; ++cpu)
        if (runtime_.processOn(cpu) != nullptr)
            startingPcs_[cpu] = run_.machine().cpu(cpu).registers.r[ns32000::Pc];
    rereadWatchedWords();
}

void Tracker::rereadWatchedWords() {
    for (WatchedWord& watch : watches_)
        watch.value = run_.machine().peek(watch.address);
}

void Tracker::setBreakpoints(const std::vector<Breakpoint>& breakpoints) {
    addresses_.clear();
    sites_.clear();
    watches_.clear();
    for (const Breakpoint& point : breakpoints) {
        if (!point.enabled)
            continue;
        for (const std::uint32_t site : point.sites)
            sites_.emplace(site, point.id);
        if (point.kind == Breakpoint::Kind::Address)
            addresses_.emplace(point.address, point.id);
        for (std::uint32_t n = 0; n < point.words.size(); ++n)
            watches_.push_back({point.id, point.address + 4 * n, point.words[n],
                                run_.machine().peek(point.words[n])});
    }
}

void Tracker::transacted(const Transaction& transaction) {
    transactions_.push_back(transaction);
}

void Tracker::happened(const KernelEvent& event) {
    using Event = KernelEvent::Kind;
    event_ = event;
    // Times get their meaning here, and nothing must be read or written before they have it.
    if (event.kind == Event::Started)
        run_.pause();
    if (event.kind == Event::Left || event.kind == Event::PollFailed)
        state.cpus[event.cpu].agent = 0;
    if (event.kind != Event::Selected)
        return;
    // The CPU on which it blocked may not have got as far as leaving it.
    for (CpuTrack& track : state.cpus)
        if (track.agent == event.agent)
            track.agent = 0;
    state.cpus[event.cpu].agent = event.agent;
    state.cpus[event.cpu].site = event.site;
}

// A jump empties the prefetch queue, but so does a fetch from where there is no memory.
bool Tracker::hasJumpedToItself(const Executed& instruction) const {
    const umax::Process* process = runtime_.processOn(instruction.processor.number);
    return instruction.processor.cpu.queueEmpty() &&
           (process == nullptr || process->space.translate(instruction.address));
}

void Tracker::executed(const Executed& instruction) {
    const ns32000::Cpu& cpu = instruction.processor.cpu;
    const std::uint32_t pc = cpu.registers.r[ns32000::Pc];
    const Clock start = cpu.clock - instruction.clocks;
    CpuTrack& track = state.cpus[instruction.processor.number];
    const CodeRoles& code = runtime_.code();
    const bool placed = instruction.address != track.nextAddress;
    const bool moved = pc != instruction.address || hasJumpedToItself(instruction);
    const Step step{.cpu = cpu,
                    .number = instruction.processor.number,
                    .address = instruction.address,
                    .before = {state.steps, start},
                    .after = {state.steps + 1, start},
                    .placed = placed,
                    .moved = moved,
                    .placedAt = placed ? code.siteOf(instruction.address) : std::nullopt,
                    .reached =
                        moved ? code.siteAfter(instruction.address, cpu.registers) : std::nullopt};
    ++state.steps;
    track.nextAddress = pc;
    track.site = step.reached.value_or(step.placedAt.value_or(track.site));
    if (search_)
        examine(step);
    if (!transactions_.empty())
        noteTransactions(step);
    event_.reset();

    if (step.moved || cpu.stringUnfinished) {
        state.trap.reset();
    } else {
        const ns32000::Opcode* opcode = cpu.lastStepped().opcode;
        const bool isCall = opcode != nullptr && opcode->operation == ns32000::Operation::Svc;
        state.trap = {step.before, state.trap ? state.trap->beforeAll : step.before, step.number,
                      step.address,
                      isCall ? 0 : run_.computer.system.scheduler().runningOn(step.number)->id};
    }
    if (state.steps >= pauseAtStep || (search_ && found && !search_->backwards))
        run_.pause();
}

void Tracker::noteTransactions(const Step& step) {
    const CpuTrack& track = state.cpus[step.number];
    for (const Transaction& transaction : transactions_) {
        if (transaction.invalidated == 0)
            continue;
        Invalidation& last =
            state.invalidations[transaction.address / run_.machine().settings.lineBytes];
        last = {step.number,
                transaction.requested,
                transaction.address,
                transaction.invalidated,
                step.address,
                track.agent != 0 ? std::optional(track.site) : runtime_.code().siteOf(step.address),
                last.count + 1};
    }
    transactions_.clear();
}

void Tracker::note(Reason reason, Moment moment, unsigned cpu, std::uint32_t address,
                   std::optional<DebugStop::Hit> hit) {
    if (!search_ || moment <= search_->after || moment.steps >= search_->beforeStep)
        return;
    if (!found || (search_->backwards ? moment.steps > found->moment.steps
                                      : moment.steps < found->moment.steps))
        found = DebugStop{reason, moment, cpu, address};
    else if (moment.steps != found->moment.steps)
        return;
    if (reason > found->reason) {
        found->reason = reason;
        found->cpu = cpu;
    }
    found->goalReached |= reason < Reason::Breakpoint;
    if (hit)
        found->hits.push_back(*hit);
    if (moment.steps == state.steps) {
        found->transactions = transactions_;
        found->event = event_;
    }
}

void Tracker::checkLastTrap() {
    if (!state.trap || state.trap->faulting == 0)
        return;
    const Trap trap = *state.trap;
    const auto& processes = run_.computer.system.processes();
    const auto process = processes.find(trap.faulting);
    if (process == processes.end() || process->second.state == umax::Process::State::Ended)
        note(Reason::Failure, trap.before, trap.cpu, trap.address);
}

void Tracker::examine(const Step& step) {
    const auto noteAll = [&](const auto& points, std::uint32_t key, Moment moment) {
        for (auto [point, last] = points.equal_range(key); point != last; ++point)
            note(Reason::Breakpoint, moment, step.number, step.address,
                 DebugStop::Hit{point->second});
    };
    const CpuTrack& track = state.cpus[step.number];
    if (state.trap)
        checkLastTrap();
    if (step.placed)
        noteAll(addresses_, step.address, step.before);
    if (step.moved && !addresses_.empty())
        noteAll(addresses_, track.nextAddress, step.after);
    if (step.placedAt)
        noteAll(sites_, *step.placedAt, step.before);
    if (step.reached)
        noteAll(sites_, *step.reached, step.after);
    if (!watches_.empty())
        checkWatches(step);
    if (search_ && search_->goal.unit != Goal::Unit::None)
        checkGoal(search_->goal, step);
    if (event_ && event_->kind == KernelEvent::Kind::Stopped && runtime_.failure())
        note(Reason::Failure, step.after, step.number, step.address);
    if (!startingPcs_.empty())
        startingPcs_.erase(step.number);
}

void Tracker::checkWatches(const Step& step) {
    for (WatchedWord& watch : watches_) {
        const std::uint32_t value = run_.machine().peek(watch.address);
        if (value == watch.value)
            continue;
        const DebugStop::Hit hit{watch.id, std::exchange(watch.value, value), value, watch.seenAt};
        const bool wrote = std::ranges::any_of(transactions_, [&](const Transaction& each) {
            return each.kind != Transaction::Kind::Read && each.address / 4 == watch.address / 4;
        });
        if (state.trap && !wrote)
            note(Reason::Breakpoint, step.before, state.trap->cpu, state.trap->address, hit);
        else
            note(Reason::Breakpoint, step.after, step.number, step.address, hit);
    }
}

void Tracker::checkGoal(const Goal& goal, const Step& step) {
    using Unit = Goal::Unit;
    using Event = KernelEvent::Kind;
    if (goal.cpu && goal.cpu != step.number)
        return;
    const auto arriveIf = [&](bool condition, Reason reason = Reason::Arrived) {
        if (condition)
            note(reason, step.after, step.number, step.address);
    };
    const auto isGoal = [&](std::optional<Site> site) {
        return site && (goal.unit == Unit::Operation || lineStarts.beginsLine(*site));
    };
    const auto& r = step.cpu.registers.r;
    switch (goal.unit) {
    case Unit::None: return;
    case Unit::Instruction: return arriveIf(!step.cpu.stringUnfinished);
    case Unit::Return:
        return arriveIf(r[ns32000::Pc] == goal.address && r[ns32000::Sp] >= goal.stack);
    case Unit::Operation:
    case Unit::Line:
        if (event_ && goal.agent != 0) {
            arriveIf(event_->kind == Event::Ended && event_->agent == goal.agent,
                     Reason::AgentEnded);
            arriveIf(event_->kind == Event::Activated && event_->other == goal.agent,
                     Reason::AgentBegan);
        }
        if (goal.agent != 0 && goal.agent != state.cpus[step.number].agent)
            return;
        // A step must not end where the CPU already stood when it was asked for.
        if (const auto stood = startingPcs_.find(step.number);
            isGoal(step.placedAt) && (stood == startingPcs_.end() || stood->second != step.address))
            note(Reason::Arrived, step.before, step.number, step.address);
        return arriveIf(isGoal(step.reached));
    case Unit::Transaction: return arriveIf(!transactions_.empty());
    case Unit::Communication: return arriveIf(event_ && event_->kind == Event::Matched);
    case Unit::ProgramStart: return arriveIf(event_ && event_->kind == Event::Started);
    }
}

} // namespace multimax::lab
