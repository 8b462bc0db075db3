#include "lab/inspector.hpp"

namespace multimax::lab {
namespace {

// A mark is an event in its low bits, plus the kind of loop that the instruction is in.
enum Mark : std::uint8_t {
    NewAgent = 1,
    NewChannel,
    AgentEnds,
    Resume,
    Leave,
    Match,
    SystemCommand,
    GuardFailed,
    PollFailed,
    Start,
    Stop,
    EventBits = 0x3F,
    InLock = 0x40,
    InIdleLoop = 0x80,
};

constexpr std::array<std::pair<std::string_view, Mark>, 11> eventProbes = {{
    {"agent", NewAgent},
    {"channel", NewChannel},
    {"end", AgentEnds},
    {"resume", Resume},
    {"leave", Leave},
    {"match", Match},
    {"system", SystemCommand},
    {"guard_failed", GuardFailed},
    {"poll_failed", PollFailed},
    {"start", Start},
    {"stop", Stop},
}};

} // namespace

Inspector::Inspector(hardware::Machine& machine, const JoyceImage& image)
    : times(machine.cpuCount()), machine_(machine), codeAddress_(image.codeAddress),
      agentStateBytes_(image.symbol("agent_state_bytes")), guardsByCpu_(machine.cpuCount()) {
    const std::uint32_t first = image.symbol("kernel_start");
    std::vector<std::uint8_t> marks(image.symbol("kernel_end") - first);
    const auto markBetween = [&](const char* from, const char* to, Mark mark) {
        const std::vector<std::uint32_t>& starts = image.probes.at(from);
        for (std::size_t n = 0; n < starts.size(); ++n)
            for (std::uint32_t at = starts[n]; at < image.probes.at(to).at(n); ++at)
                marks[at - first] |= mark;
    };
    markBetween("lock", "locked", InLock);
    markBetween("idle", "busy", InIdleLoop);
    for (const auto& [kind, mark] : eventProbes)
        for (const std::uint32_t address : image.probes.at(std::string(kind)))
            marks[address - first] |= mark;
    machine.observe(this, first, std::move(marks));
}

void Inspector::executed(const Executed& instruction) {
    CpuTimes& cpuTimes = times[instruction.processor.number];
    // F stays set from a lost attempt at a lock until the one that wins.
    if ((instruction.mark & InLock) != 0 &&
        instruction.processor.cpu.registers.test(ns32000::psr::flag))
        cpuTimes.lockWait += instruction.clocks * instruction.times;
    if ((instruction.mark & InIdleLoop) != 0)
        cpuTimes.idle += instruction.clocks * instruction.times;
    if ((instruction.mark & EventBits) != 0)
        event(instruction);
}

// The registers' roles are those given in the kernel's source.
void Inspector::event(const Executed& instruction) {
    const ns32000::Cpu& cpu = instruction.processor.cpu;
    const unsigned number = instruction.processor.number;
    const auto& r = cpu.registers.r;
    const std::uint32_t site = r[7] - codeAddress_;
    switch (instruction.mark & EventBits) {
    case NewAgent:
        ++counters.agents;
        ++activeAgents_;
        return push({r[3] - agentStateBytes_, site, r[4] - codeAddress_});
    case NewChannel: ++counters.channels; return push({r[3], site, std::nullopt});
    case AgentEnds:
        --activeAgents_;
        pollers_.erase(r[6]);
        return;
    case Resume: ++runnableAgents_; return;
    case Leave:
        --runnableAgents_;
        progress(number);
        return checkForDeadlock();
    case Match: ++counters.communications; return progress(number);
    case SystemCommand: return progress(number);
    case GuardFailed: return guardsByCpu_[number].push_back({site, r[4], r[2] != 0});
    case PollFailed: return pollFailed(r[6], site, number);
    case Start: startedAt = cpu.clock - instruction.clocks; return machine_.requestStop();
    default: stoppedAt = cpu.clock; return machine_.requestStop();
    }
}

void Inspector::push(const Record& record) {
    while (!records_.empty() && records_.back().address >= record.address)
        records_.pop_back();
    records_.push_back(record);
}

void Inspector::progress(unsigned cpu) {
    ++epoch_;
    stuckPollers_ = 0;
    guardsByCpu_[cpu].clear();
}

// The first failure in an epoch may have begun before it. The second lies wholly inside.
void Inspector::pollFailed(std::uint32_t agent, std::uint32_t site, unsigned cpu) {
    ++counters.failedPolls;
    Poller& poller = pollers_[agent];
    if (poller.epoch != epoch_) {
        poller.epoch = epoch_;
        poller.stuck = false;
    } else if (!poller.stuck) {
        poller.stuck = true;
        poller.site = site;
        poller.guards = guardsByCpu_[cpu];
        ++stuckPollers_;
        checkForDeadlock();
    }
    guardsByCpu_[cpu].clear();
}

void Inspector::checkForDeadlock() {
    if (activeAgents_ > 0 && runnableAgents_ == stuckPollers_) {
        deadlocked = true;
        machine_.requestStop();
    }
}

const Inspector::Poller* Inspector::stuckPoller(std::uint32_t agent) const {
    const auto found = pollers_.find(agent);
    return found != pollers_.end() && found->second.epoch == epoch_ && found->second.stuck
               ? &found->second
               : nullptr;
}

} // namespace multimax::lab
