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

// A number may equal a label's address by chance. The source line tells which was meant. Without
// one, only a number that is moved or compared, and is not round, is taken for an address.
std::string labelMeant(const Debugger& debugger, const ns32000::Instruction& instruction,
                       std::uint32_t address, std::uint32_t number) {
    const std::optional<Site> site = debugger.runtime().code().siteOf(address);
    const auto line = site ? debugger.debugInfo().lines.lineAt(*site) : std::nullopt;
    const std::string& mnemonic = instruction.opcode->mnemonic;
    const bool isLikely =
        (mnemonic == "movd" || mnemonic == "cmpd") && number % 256 != 0 && number % 100 != 0;
    for (const Symbol& symbol : debugger.executable().symbols) {
        if (!symbol.isAddress || symbol.value != number)
            continue;
        const auto text = line ? debugger.debugInfo().textOf(*line) : std::nullopt;
        const std::size_t at = text ? text->rfind(symbol.name) : std::string_view::npos;
        const bool isUsed =
            at != std::string_view::npos && !text->substr(at + symbol.name.size()).starts_with(':');
        if (text ? isUsed : isLikely)
            return symbol.name;
    }
    return "";
}

} // namespace

std::vector<CpuView> cpusOf(const Debugger& debugger) {
    using Doing = CpuView::Activity;
    const Runtime& runtime = debugger.runtime();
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
        if (const std::optional<Site> site = runtime.code().siteOf(view.pc))
            view.line = runtime.program.lines.lineAt(*site);
        if (!runtime.program.language.hasTasks)
            continue;
        view.agent = debugger.track(n).agent;
        if (view.agent != 0)
            view.line = runtime.program.lines.lineAt(debugger.track(n).site);
        view.awaitedLock = runtime.lockAwaitedBy(n);
        view.activity = view.awaitedLock != 0                                ? Doing::AwaitingLock
                        : view.agent != 0                                    ? Doing::Running
                        : runtime.code().has(view.pc, CodeRoles::InIdleLoop) ? Doing::Idle
                                                                             : Doing::Kernel;
    }
    return cpus;
}

std::vector<AgentView> agentsOf(const Debugger& debugger) {
    std::vector<Task> tasks = debugger.runtime().tasks();
    for (unsigned cpu = 0; cpu < debugger.machine().cpuCount(); ++cpu) {
        const Tracker::CpuTrack& track = debugger.track(cpu);
        const auto task = std::ranges::lower_bound(tasks, track.agent, {}, &Task::address);
        if (task == tasks.end() || task->address != track.agent ||
            task->state > Task::State::Moving)
            continue;
        task->state = Task::State::Running;
        task->cpu = cpu;
        task->site = track.site;
    }
    return inTreeOrder(std::move(tasks));
}

std::vector<ChannelView> channelsOf(const Debugger& debugger) {
    return debugger.runtime().channels();
}

std::vector<LockView> locksOf(const Debugger& debugger) {
    return debugger.runtime().locks();
}

Scope scopeOf(const Debugger& debugger, std::uint32_t task, unsigned cpu) {
    const auto word = [space = debugger.spaceOf(cpu)](std::uint32_t address) {
        return space != nullptr ? space->peek(address & ~3U).value_or(0) : 0;
    };
    return {debugger.runtime(), debugger.executable(), word, task,
            debugger.machine().processor(cpu).cpu.registers.r[ns32000::Pc]};
}

std::unique_ptr<Variables> variablesOf(const Debugger& debugger, std::uint32_t task) {
    return debugger.debugInfo().variablesIn(scopeOf(debugger, task));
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
    const auto immediateNamer = [&](std::uint32_t number) {
        return labelMeant(debugger, instruction, address, number);
    };
    const std::string& mnemonic = instruction.opcode->mnemonic;
    return CodeLine{address, instruction.length,
                    disassemble(instruction, address, namer, immediateNamer),
                    mnemonic == "bsr" || mnemonic == "jsr" || mnemonic.starts_with("cxp")};
}

std::string nameOfAddress(const Debugger& debugger, std::uint32_t address) {
    const Runtime& runtime = debugger.runtime();
    return nameOf(runtime.placeOf(address), runtime.program);
}

std::optional<std::uint32_t> virtualAddressOf(const Debugger& debugger, unsigned cpu,
                                              hardware::PhysicalAddress address) {
    const umax::AddressSpace* space = debugger.spaceOf(cpu);
    return space != nullptr ? space->virtualAddressOf(address) : std::nullopt;
}

std::optional<std::string> failureMessage(const Debugger& debugger) {
    const std::optional<Finding> failure = debugger.runtime().failure();
    return failure ? std::optional(failure->text) : std::nullopt;
}

} // namespace multimax::lab
