#include "lab/inspector.hpp"

namespace multimax::lab {
namespace {

using Kind = KernelEvent::Kind;
using Moment = WaitTimer::Moment;

// A mark is an event in its low bits, plus what the instruction means for the CPU's waiting.
constexpr std::uint8_t eventBits = 0x1F, triesLock = 0x20, beforeIdle = 0x40, afterIdle = 0x80;

struct EventProbe {
    const char* name;
    Kind kind;
    bool onlyForListeners = false;
};

constexpr std::array<EventProbe, 14> eventProbes = {{
    {"agent", Kind::Activated},
    {"channel", Kind::NewChannel},
    {"end", Kind::Ended},
    {"resume", Kind::Resumed},
    {"leave", Kind::Left},
    {"match", Kind::Matched},
    {"system", Kind::SystemCommand},
    {"guard_failed", Kind::GuardFailed},
    {"poll_failed", Kind::PollFailed},
    {"start", Kind::Started},
    {"stop", Kind::Stopped},
    {"select", Kind::Selected, true},
    {"lock", Kind::Locked, true},
    {"unlock", Kind::Unlocked, true},
}};

} // namespace

Inspector::Inspector(Computer& computer, const umax::Job& job, const JoyceImage& image)
    : times(computer.machine.cpuCount()), computer_(&computer), job_(&job), image_(&image),
      agentStateBytes_(image.symbol("agent_state_bytes")),
      listeners_(std::make_shared<std::vector<KernelListener*>>()),
      processors_(hardware::mostCpus + 1) {}

void Inspector::attach() {
    const std::uint32_t first = image_->symbol("kernel_start");
    std::vector<std::uint8_t> marks(image_->symbol("kernel_end") - first);
    const auto mark = [&](const char* probe, std::uint8_t bits) {
        for (const std::uint32_t address : image_->probes.at(probe))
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

// Another job's kernel lies at the same addresses.
const umax::Process* Inspector::processOn(unsigned cpu) const {
    const umax::Process* process = computer_->system.scheduler().runningOn(cpu);
    return process != nullptr && process->job.get() == job_ ? process : nullptr;
}

// F stays set from a lost attempt at a lock until the one that wins.
Wait Inspector::waitOf(const ns32000::Cpu& cpu) const {
    const Wait wait = image_->waitAt(cpu.pc());
    return wait == Wait::Lock && !cpu.registers.test(ns32000::psr::flag) ? Wait::None : wait;
}

// While the machine stands, the shim may move a process or charge it for something else.
void Inspector::resuming() {
    for (unsigned cpu = 0; cpu < times.size(); ++cpu)
        if (const hardware::Processor& processor = computer_->machine.processor(cpu);
            processOn(cpu) != nullptr)
            times[cpu].begin(waitOf(processor.cpu), Moment::of(processor));
}

void Inspector::paused() {
    for (unsigned cpu = 0; cpu < times.size(); ++cpu)
        times[cpu].begin(Wait::None, Moment::of(computer_->machine.processor(cpu)));
}

void Inspector::executed(const Executed& instruction) {
    const umax::Process* process = processOn(instruction.processor.number);
    if (process == nullptr)
        return;

    WaitTimer& timer = times[instruction.processor.number];
    const bool lockBusy = (instruction.mark & triesLock) != 0 &&
                          instruction.processor.cpu.registers.test(ns32000::psr::flag);
    if ((instruction.mark & (triesLock | afterIdle)) != 0)
        timer.begin(lockBusy ? Wait::Lock : Wait::None, Moment::before(instruction));
    else if ((instruction.mark & beforeIdle) != 0)
        timer.begin(Wait::Work, Moment::of(instruction.processor));
    if ((instruction.mark & eventBits) == 0)
        return;
    const KernelEvent event = describe(
        instruction, lockBusy ? Kind::LockBusy : static_cast<Kind>(instruction.mark & eventBits));
    takeIn(event, instruction, processors_[process->numberInJob % processors_.size()]);
    for (KernelListener* listener : *listeners_)
        listener->happened(event);
}

// The registers' roles are those given in the kernel's source.
KernelEvent Inspector::describe(const Executed& instruction, Kind kind) const {
    const ns32000::Cpu& cpu = instruction.processor.cpu;
    const auto& r = cpu.registers.r;
    KernelEvent event{
        kind, instruction.processor.number, cpu.clock, r[7] - image_->codeAddress, r[6], r[3],
        r[4]};
    if (kind == Kind::NewChannel) {
        event.object = r[3];
    } else if (kind >= Kind::Locked) {
        const ns32000::Operand& lock = cpu.lastStepped().general[kind == Kind::Unlocked ? 0 : 1];
        event.object =
            (lock.base == ns32000::Pc ? instruction.address : r[lock.base]) + lock.displacement;
    }
    return event;
}

void Inspector::takeIn(const KernelEvent& event, const Executed& instruction,
                       ProcessorState& processor) {
    const auto& r = instruction.processor.cpu.registers.r;
    switch (event.kind) {
    case Kind::Activated:
        ++activeAgents_;
        return push({event.other - agentStateBytes_, event.site, r[4] - image_->codeAddress,
                     ++counters.agents});
    case Kind::NewChannel:
        return push({event.object, event.site, std::nullopt, ++counters.channels});
    case Kind::Ended:
        --activeAgents_;
        pollers_.erase(event.agent);
        return;
    case Kind::Resumed: ++runnableAgents_; return;
    case Kind::Selected: processor.runningAgent = event.agent; return;
    case Kind::Left:
        --runnableAgents_;
        processor.runningAgent = 0;
        progress(processor);
        return checkForDeadlock();
    case Kind::Matched: ++counters.communications; return progress(processor);
    case Kind::SystemCommand: return progress(processor);
    case Kind::GuardFailed:
        return processor.guards.push_back({event.site, event.object, r[2] != 0});
    case Kind::PollFailed: return pollFailed(event, processor);
    case Kind::Started:
        startedAt = event.clock - instruction.clocks;
        return computer_->machine.requestStop();
    case Kind::Stopped: stoppedAt = event.clock; return computer_->machine.requestStop();
    case Kind::Locked:
        processor.awaitedLock = 0;
        lockHolders_[event.object] = event.cpu;
        return;
    case Kind::LockBusy: processor.awaitedLock = event.object; return;
    case Kind::Unlocked: lockHolders_.erase(event.object); return;
    }
}

void Inspector::push(const Record& record) {
    while (!records_.empty() && records_.back().address >= record.address)
        records_.pop_back();
    records_.push_back(record);
}

void Inspector::progress(ProcessorState& processor) {
    ++epoch_;
    stuckPollers_ = 0;
    processor.guards.clear();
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
    const umax::Process* process = processOn(cpu);
    return process != nullptr ? &processors_[process->numberInJob % processors_.size()] : nullptr;
}

} // namespace multimax::lab
