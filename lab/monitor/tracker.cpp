#include "lab/monitor/tracker.hpp"

namespace multimax::lab {

Tracker::Tracker(Run& run)
    : code(run.job.image() != nullptr
               ? std::optional<LineStarts>(run.job.program().joyce()->program)
               : std::nullopt),
      run_(run) {
    state.cpus.resize(run.machine().cpuCount());
    if (const JoyceImage* image = run.job.image()) {
        codeAddress_ = image->codeAddress;
        isHandler_.resize(image->symbol("kernel_end"));
        for (const Symbol& symbol : image->executable.symbols)
            if (symbol.isAddress && symbol.name.starts_with("op_"))
                isHandler_.at(symbol.value) = true;
        run.job.inspector()->listen(this);
    }
    // After the inspector, so that an instruction's event is known by the time it is examined.
    run.machine().observeEveryInstruction(this);
    run.machine().observeBus(this);
}

Tracker::~Tracker() {
    run_.machine().stopObserving(this);
    if (Inspector* inspector = run_.job.inspector())
        inspector->stopListening(this);
}

void Tracker::begin(const Search& search) {
    search_ = search;
    found.reset();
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
    const umax::AddressSpace& space = run_.computer.system.scheduler().runningOn(event.cpu)->space;
    state.cpus[event.cpu].agent = event.agent;
    state.cpus[event.cpu].site =
        space.peek(event.agent + run_.job.image()->symbol("agent_ip")).value_or(0) - codeAddress_;
}

void Tracker::executed(const Executed& instruction) {
    const ns32000::Cpu& cpu = instruction.processor.cpu;
    const auto& r = cpu.registers.r;
    const std::uint32_t pc = r[ns32000::Pc];
    const Clock start = cpu.clock - instruction.clocks;
    CpuTrack& track = state.cpus[instruction.processor.number];
    const Step step{cpu,
                    instruction.processor.number,
                    instruction.address,
                    {state.steps, start},
                    {state.steps + 1, start},
                    instruction.address != track.nextAddress,
                    pc != instruction.address || cpu.queueEmpty(),
                    pc == r[0] && cpu.queueEmpty() && pc < isHandler_.size() && isHandler_[pc]};
    ++state.steps;
    track.nextAddress = pc;
    if (step.dispatched)
        track.site = r[7] - codeAddress_;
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
    // The machine drops a request to stop when the same instruction traps, so it is made anew.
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
        last = {step.number,         transaction.requested,
                transaction.address, transaction.invalidated,
                step.address,        track.agent != 0 ? std::optional(track.site) : std::nullopt,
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
    if (step.dispatched)
        noteAll(sites_, track.site, step.after);
    if (!watches_.empty())
        checkWatches(step);
    if (search_ && search_->goal.unit != Goal::Unit::None)
        checkGoal(search_->goal, step);
    if (event_ && event_->kind == KernelEvent::Kind::Stopped)
        if (const auto kernel = run_.job.kernel(); kernel && kernel->variable("failure_message"))
            note(Reason::Failure, step.after, step.number, step.address);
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
        return arriveIf(step.dispatched && (goal.agent == 0 || goal.agent == r[6]) &&
                        (goal.unit == Unit::Operation ||
                         (code && code->beginsLine(state.cpus[step.number].site))));
    case Unit::Transaction: return arriveIf(!transactions_.empty());
    case Unit::Communication: return arriveIf(event_ && event_->kind == Event::Matched);
    case Unit::ProgramStart: return arriveIf(event_ && event_->kind == Event::Started);
    }
}

} // namespace multimax::lab
