#include "lab/guests/joyce/inspector.hpp"

namespace multimax::lab {
namespace {

// A mark is an event in its low bits, plus what the instruction means for the CPU's waiting.
constexpr std::uint8_t eventBits = 0x1F, triesLock = 0x20, beforeIdle = 0x40, afterIdle = 0x80;

struct EventProbe {
    const char* name;
    KernelEvent::Kind kind;
    bool onlyForListeners = false;
};

constexpr std::array<EventProbe, 14> eventProbes = {{
    {"agent", KernelEvent::Kind::Activated},
    {"channel", KernelEvent::Kind::NewChannel},
    {"end", KernelEvent::Kind::Ended},
    {"resume", KernelEvent::Kind::Resumed},
    {"leave", KernelEvent::Kind::Left},
    {"match", KernelEvent::Kind::Matched},
    {"system", KernelEvent::Kind::SystemCommand},
    {"guard_failed", KernelEvent::Kind::GuardFailed},
    {"poll_failed", KernelEvent::Kind::PollFailed},
    {"start", KernelEvent::Kind::Started},
    {"stop", KernelEvent::Kind::Stopped},
    {"select", KernelEvent::Kind::Selected, true},
    {"lock", KernelEvent::Kind::Locked, true},
    {"unlock", KernelEvent::Kind::Unlocked, true},
}};

} // namespace

Inspector::Inspector(Computer& computer, const Runtime& runtime, const JoyceImage& image)
    : times(computer.machine.cpuCount()), computer_(&computer), runtime_(&runtime), image_(&image),
      listeners_(std::make_shared<std::vector<KernelListener*>>()),
      processors_(hardware::mostCpus + 1) {}

void Inspector::attach() {
    const std::uint32_t first = image_->abi.kernelStart;
    std::vector<std::uint8_t> marks(image_->abi.kernelEnd - first + 1);
    const auto mark = [&](const char* probe, std::uint8_t bits) {
        for (const std::uint32_t address : image_->abi.probes.at(probe))
            marks[address - first] |= bits;
    };
    mark("lock", triesLock);
    mark("before_idle", beforeIdle);
    mark("busy", afterIdle);
    for (const EventProbe& probe : eventProbes)
        if (!probe.onlyForListeners || !listeners_->empty())
            mark(probe.name, static_cast<std::uint8_t>(probe.kind));
    computer_->machine.observe(this, first, std::move(marks));
}

void Inspector::listen(KernelListener* listener) {
    listeners_->push_back(listener);
    attach();
}

// F stays set from a lost attempt at a lock until the one that wins.
Wait Inspector::waitOf(const ns32000::Cpu& cpu) const {
    if (image_->roles.has(cpu.pc(), CodeRoles::InLockLoop))
        return cpu.registers.test(ns32000::psr::flag) ? Wait::Lock : Wait::None;
    return image_->roles.has(cpu.pc(), CodeRoles::InIdleLoop) ? Wait::Work : Wait::None;
}

// While the machine stands, the shim may move a process or charge it for something else.
void Inspector::resuming() {
    for (unsigned cpu = 0; cpu < times.size(); ++cpu)
        if (const hardware::Processor& processor = computer_->machine.processor(cpu);
            runtime_->processOn(cpu) != nullptr)
            times[cpu].begin(waitOf(processor.cpu), WaitTimer::Reading::of(processor));
}

void Inspector::paused() {
    for (unsigned cpu = 0; cpu < times.size(); ++cpu)
        times[cpu].begin(Wait::None, WaitTimer::Reading::of(computer_->machine.processor(cpu)));
}

void Inspector::executed(const Executed& instruction) {
    const umax::Process* process = runtime_->processOn(instruction.processor.number);
    if (process == nullptr)
        return;

    WaitTimer& timer = times[instruction.processor.number];
    const bool lockBusy = (instruction.mark & triesLock) != 0 &&
                          instruction.processor.cpu.registers.test(ns32000::psr::flag);
    if ((instruction.mark & (triesLock | afterIdle)) != 0)
        timer.begin(lockBusy ? Wait::Lock : Wait::None, WaitTimer::Reading::before(instruction));
    else if ((instruction.mark & beforeIdle) != 0)
        timer.begin(Wait::Work, WaitTimer::Reading::of(instruction.processor));
    if ((instruction.mark & eventBits) == 0)
        return;
    const KernelEvent event =
        describe(instruction,
                 lockBusy ? KernelEvent::Kind::LockBusy
                          : static_cast<KernelEvent::Kind>(instruction.mark & eventBits),
                 *process);
    takeIn(event, instruction, processors_[process->numberInJob % processors_.size()]);
    for (KernelListener* listener : *listeners_)
        listener->happened(event);
}

KernelEvent Inspector::describe(const Executed& instruction, KernelEvent::Kind kind,
                                const umax::Process& process) const {
    const ns32000::Cpu& cpu = instruction.processor.cpu;
    const auto& r = cpu.registers.r;
    KernelEvent event{.kind = kind,
                      .cpu = instruction.processor.number,
                      .clock = cpu.clock,
                      .site = r[KernelAbi::operationRegister] - image_->codeAddress,
                      .agent = r[KernelAbi::agentRegister],
                      .other = r[KernelAbi::otherAgentRegister],
                      .object = r[KernelAbi::channelRegister]};
    if (kind == KernelEvent::Kind::NewChannel) {
        event.object = r[KernelAbi::newChannelRegister];
    } else if (kind == KernelEvent::Kind::Selected) {
        const std::uint32_t saved = (event.agent + image_->abi.agentIp) & ~3U;
        event.site = process.space.peek(saved).value_or(0) - image_->codeAddress;
    } else if (kind >= KernelEvent::Kind::Locked) {
        const ns32000::Operand& lock =
            cpu.lastStepped().general[kind == KernelEvent::Kind::Unlocked ? 0 : 1];
        event.object =
            (lock.base == ns32000::Pc ? instruction.address : r[lock.base]) + lock.displacement;
    }
    return event;
}

void Inspector::takeIn(const KernelEvent& event, const Executed& instruction,
                       ProcessorState& processor) {
    const auto& r = instruction.processor.cpu.registers.r;
    switch (event.kind) {
    case KernelEvent::Kind::Activated:
        ++activeAgents_;
        return push({event.other - image_->abi.agentStateBytes, event.site,
                     r[KernelAbi::procedureRegister] - image_->codeAddress, ++counters.agents});
    case KernelEvent::Kind::NewChannel:
        return push({event.object, event.site, std::nullopt, ++counters.channels});
    case KernelEvent::Kind::Ended:
        --activeAgents_;
        pollers_.erase(event.agent);
        return;
    case KernelEvent::Kind::Resumed: ++runnableAgents_; return;
    case KernelEvent::Kind::Selected: processor.runningAgent = event.agent; return;
    case KernelEvent::Kind::Left:
        --runnableAgents_;
        processor.runningAgent = 0;
        progress(processor);
        return checkForDeadlock();
    case KernelEvent::Kind::Matched: ++counters.communications; return progress(processor);
    case KernelEvent::Kind::SystemCommand: return progress(processor);
    case KernelEvent::Kind::GuardFailed:
        return processor.guards.push_back(
            {event.site, event.object, r[KernelAbi::conditionRegister] != 0});
    case KernelEvent::Kind::PollFailed: return pollFailed(event, processor);
    case KernelEvent::Kind::Started:
        startedAt = event.clock - instruction.clocks;
        return computer_->machine.requestStop();
    case KernelEvent::Kind::Stopped:
        stoppedAt = event.clock;
        return computer_->machine.requestStop();
    case KernelEvent::Kind::Locked:
        processor.awaitedLock = 0;
        lockHolders_[event.object] = event.cpu;
        return;
    case KernelEvent::Kind::LockBusy: processor.awaitedLock = event.object; return;
    case KernelEvent::Kind::Unlocked: lockHolders_.erase(event.object); return;
    }
}

void Inspector::push(const Record& record) {
    while (!records_.empty() && records_.back().address >= record.address)
        records_.pop_back();
    records_.push_back(record);
}

const Inspector::Record* Inspector::recordAtOrBelow(std::uint32_t address) const {
    const auto after = std::ranges::upper_bound(records_, address, {}, &Record::address);
    return after != records_.begin() ? &after[-1] : nullptr;
}

void Inspector::progress(ProcessorState& processor) {
    ++epoch_;
    stuckPollers_ = 0;
    processor.guards.clear();
}

void Inspector::noteChange() {
    ++epoch_;
    stuckPollers_ = 0;
    deadlocked &= runnableAgents_ == 0;
}

// The first failure in an epoch may have begun before it. The second lies wholly inside.
void Inspector::pollFailed(const KernelEvent& event, ProcessorState& processor) {
    ++counters.failedPolls;
    Poller& poller = pollers_[event.agent];
    if (poller.epoch != epoch_) {
        poller.epoch = epoch_;
        poller.stuck = false;
    } else if (!poller.stuck) {
        poller.stuck = true;
        poller.site = event.site;
        poller.guards = processor.guards;
        ++stuckPollers_;
        checkForDeadlock();
    }
    processor.guards.clear();
    processor.runningAgent = 0;
}

void Inspector::checkForDeadlock() {
    if (activeAgents_ > 0 && runnableAgents_ == stuckPollers_ && !deadlocked) {
        deadlocked = true;
        computer_->machine.requestStop();
    }
}

const Inspector::Poller* Inspector::stuckPoller(std::uint32_t agent) const {
    const auto found = pollers_.find(agent);
    return found != pollers_.end() && found->second.epoch == epoch_ && found->second.stuck
               ? &found->second
               : nullptr;
}

const Inspector::ProcessorState* Inspector::processorOn(unsigned cpu) const {
    const umax::Process* process = runtime_->processOn(cpu);
    return process != nullptr ? &processors_[process->numberInJob % processors_.size()] : nullptr;
}

} // namespace multimax::lab
