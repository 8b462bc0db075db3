#include "lab/monitor/program_view.hpp"

#include "emulator/ns32000/disassembler.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

// Takes them in the order of their records, in which a creator comes before its subagents.
std::vector<AgentView> inTreeOrder(std::vector<AgentView> agents) {
    std::vector<std::vector<std::size_t>> children(agents.size());
    std::vector<std::size_t> pending;
    for (std::size_t n = agents.size(); n-- > 0;) {
        const std::size_t creator =
            std::ranges::lower_bound(agents, agents[n].creator, {}, &AgentView::address) -
            agents.begin();
        const bool known = creator < n && agents[creator].address == agents[n].creator;
        (known ? children[creator] : pending).push_back(n);
    }
    std::vector<AgentView> ordered;
    while (!pending.empty()) {
        const std::size_t next = pending.back();
        pending.pop_back();
        for (const std::size_t child : children[next]) {
            agents[child].depth = agents[next].depth + 1;
            pending.push_back(child);
        }
        ordered.push_back(std::move(agents[next]));
    }
    return ordered;
}

} // namespace

std::vector<CpuView> cpusOf(const Debugger& debugger) {
    using Doing = CpuView::Activity;
    const Job& job = debugger.run().job;
    const std::optional<Inspector>& inspector = job.save().inspector;
    std::vector<CpuView> cpus(debugger.machine().cpuCount());
    for (unsigned n = 0; n < cpus.size(); ++n) {
        CpuView& view = cpus[n];
        view.number = n;
        const umax::Process* process = debugger.run().computer.system.scheduler().runningOn(n);
        if (process == nullptr)
            continue;
        view.process = process->id;
        view.pc = debugger.machine().processor(n).cpu.registers.r[ns32000::Pc];
        view.activity = Doing::Running;
        if (!inspector)
            continue;
        view.agent = debugger.track(n).agent;
        if (view.agent != 0)
            view.line = debugger.joyce()->program.lineAt(debugger.track(n).site);
        view.awaitedLock = inspector->processorOn(n)->awaitedLock;
        view.activity = view.awaitedLock != 0                        ? Doing::AwaitingLock
                        : view.agent != 0                            ? Doing::Running
                        : job.image()->waitAt(view.pc) == Wait::Work ? Doing::Idle
                                                                     : Doing::Kernel;
    }
    return cpus;
}

std::vector<AgentView> agentsOf(const Debugger& debugger) {
    using State = AgentView::State;
    const std::optional<KernelView> kernel = debugger.run().job.kernel();
    if (!kernel)
        return {};
    const joyce::Program& program = kernel->program;
    std::vector<AgentView> agents;
    for (const KernelView::Record& record : kernel->records()) {
        if (!record.procedure)
            continue;
        const std::uint32_t address = kernel->agentOf(record);
        AgentView agent{address, record.serial, program.agentAt(*record.procedure).name,
                        kernel->field(address, "agent_creator"), record.site};
        const KernelView::Phase phase = kernel->phaseOf(record);
        if (phase != KernelView::Phase::Active)
            agent.state = phase == KernelView::Phase::Passive ? State::Passive : State::Dead;
        agent.site = kernel->field(address, "agent_ip") - kernel->image.codeAddress;
        if (agent.site >= 4 * program.code.size()) // a new record has yet to be filled in
            agent.site = *record.procedure;
        agents.push_back(std::move(agent));
    }
    const auto mark = [&](std::uint32_t address, State state, unsigned cpu) -> AgentView* {
        const auto agent = std::ranges::lower_bound(agents, address, {}, &AgentView::address);
        if (agent == agents.end() || agent->address != address || agent->state > State::Moving)
            return nullptr;
        agent->state = state;
        agent->cpu = cpu;
        return &*agent;
    };
    for (const ChannelView& channel : channelsOf(debugger)) {
        for (const KernelView::Waiters& queue : channel.waiters) {
            for (const std::uint32_t address : queue.agents) {
                if (AgentView* agent = mark(address, State::Waiting, 0)) {
                    agent->channel = channel.address;
                    // Its instruction counter is past the command.
                    agent->site -= std::min(agent->site, kernel->image.symbol("bytes_input"));
                }
            }
        }
    }
    const std::vector<KernelView::ReadyQueue> queues = kernel->readyQueues();
    for (unsigned n = 0; n < queues.size(); ++n)
        for (const std::uint32_t address : queues[n].agents)
            mark(address, State::Ready, n);
    for (unsigned n = 0; n < debugger.machine().cpuCount(); ++n)
        if (AgentView* agent = mark(debugger.track(n).agent, State::Running, n))
            agent->site = debugger.track(n).site;
    return inTreeOrder(std::move(agents));
}

std::vector<ChannelView> channelsOf(const Debugger& debugger) {
    std::vector<ChannelView> channels;
    if (const std::optional<KernelView> kernel = debugger.run().job.kernel()) {
        for (const KernelView::Record& record : kernel->records()) {
            if (record.procedure)
                continue;
            const joyce::PortUse* creation = kernel->program.portAt(record.site);
            channels.push_back({record.address, record.serial,
                                creation != nullptr ? creation->text : "?", record.site,
                                kernel->phaseOf(record) == KernelView::Phase::Dead,
                                kernel->waiters(record.address)});
        }
    }
    return channels;
}

std::vector<LockView> locksOf(const Debugger& debugger) {
    const std::optional<KernelView> kernel = debugger.run().job.kernel();
    if (!kernel)
        return {};
    std::map<std::uint32_t, LockView> byAddress;
    for (const auto& [address, cpu] : kernel->inspector.lockHolders())
        byAddress[address].holder = cpu;
    for (const CpuView& cpu : cpusOf(debugger))
        if (cpu.awaitedLock != 0)
            byAddress[cpu.awaitedLock].waiters.push_back(cpu.number);
    std::vector<LockView> locks;
    for (auto& [address, lock] : byAddress) {
        lock.address = address;
        locks.push_back(std::move(lock));
    }
    return locks;
}

std::vector<std::uint8_t> bytesAt(const Debugger& debugger, unsigned cpu, std::uint32_t address,
                                  std::uint32_t count) {
    std::vector<std::uint8_t> bytes;
    const umax::AddressSpace* space = debugger.spaceOf(cpu);
    for (; space != nullptr && bytes.size() < count; ++address) {
        const auto physical = space->translate(address);
        if (!physical)
            break;
        bytes.push_back(debugger.machine().memory.bytes[*physical]);
    }
    return bytes;
}

std::optional<CodeLine> instructionAt(const Debugger& debugger, unsigned cpu,
                                      std::uint32_t address) {
    constexpr std::uint32_t longestInstruction = 32;
    const std::vector<std::uint8_t> bytes = bytesAt(debugger, cpu, address, longestInstruction);
    if (bytes.empty())
        return std::nullopt;
    ns32000::Instruction instruction;
    if (decode(bytes, instruction) != ns32000::DecodeStatus::Ok)
        return CodeLine{address, 1, fmt::format(".byte   {:#04x}", bytes[0])};
    const auto namer = [&](std::uint32_t at) { return debugger.executable().describeAddress(at); };
    const std::string& mnemonic = instruction.opcode->mnemonic;
    return CodeLine{address, instruction.length, disassemble(instruction, address, namer),
                    mnemonic == "bsr" || mnemonic == "jsr" || mnemonic.starts_with("cxp")};
}

std::string nameOfAddress(const Debugger& debugger, std::uint32_t address) {
    const std::optional<KernelView> kernel = debugger.run().job.kernel();
    if (!kernel || address < kernel->image.symbol("ready_queues"))
        return debugger.executable().describeAddress(address);
    const std::string name = kernel->describe(address);
    return name.starts_with("0x") ? "" : name;
}

std::optional<std::uint32_t> virtualAddressOf(const Debugger& debugger, unsigned cpu,
                                              hardware::PhysicalAddress address) {
    if (const umax::AddressSpace* space = debugger.spaceOf(cpu))
        for (const auto& [frame, page] : space->pages())
            if (frame == (address & ~ns32000::pageOffsetMask))
                return page | (address & ns32000::pageOffsetMask);
    return std::nullopt;
}

std::optional<std::string> failureMessage(const Debugger& debugger) {
    constexpr std::uint32_t longestMessage = 200;
    const std::optional<KernelView> kernel = debugger.run().job.kernel();
    if (!kernel || kernel->variable("failure_ip") == 0)
        return std::nullopt;
    std::string text;
    std::uint32_t value = kernel->image.symbol("failure_values");
    for (const std::uint8_t byte :
         bytesAt(debugger, 0, kernel->variable("failure_message"), longestMessage)) {
        if (byte == 0)
            break;
        if (byte == '%')
            text += std::to_string(
                static_cast<std::int32_t>(kernel->word(std::exchange(value, value + 4))));
        else
            text += static_cast<char>(byte);
    }
    return text;
}

} // namespace multimax::lab
