// Showing source, agents, channels and the kernel's queues and locks.
#include "lab/monitor/commands.hpp"
#include "lab/monitor/expression.hpp"

#include "support/errors.hpp"

namespace multimax::lab::monitor {
namespace {

std::string agentsText(const Session& session, const KernelView& kernel,
                       const std::vector<std::uint32_t>& agents) {
    constexpr std::size_t mostNamed = 8;
    std::string text;
    for (std::size_t n = 0; n < std::min(agents.size(), mostNamed); ++n)
        text += fmt::format("{}{} ({})", n == 0 ? "" : ", ", session.serialOf(agents[n]),
                            kernel.agentName(agents[n]));
    if (agents.size() > mostNamed)
        text += fmt::format(" and {} more", agents.size() - mostNamed);
    return agents.empty() ? "none" : text;
}

SourcePlace placeToList(const Session& session, std::string_view text) {
    if (const std::optional<SourcePlace> place = session.sourcePlace(text))
        return *place;
    std::vector<std::string> names;
    for (const joyce::AgentInfo& procedure : session.program().agents)
        names.push_back(procedure.name);
    throw InputError(fmt::format("expected a line or an agent procedure, not '{}'{}", text,
                                 suggestion(text, names)));
}

} // namespace

void listSource(Session& session, std::string_view argument) {
    constexpr std::uint32_t usualLines = 10, mostLines = 500;
    if (session.debugger.joyce() == nullptr)
        return showDisassembly(session, argument);
    const joyce::Program& program = session.program();
    const std::optional<AgentView> agent = session.findAgent(session.agentSerial);
    const joyce::LineEntry& here = program.lineAt(agent ? agent->site : program.initialAgent);
    const std::size_t comma = argument.find(',');
    SourcePlace first = argument.empty()
                            ? session.nextListed.value_or(SourcePlace{here.file, here.line})
                            : placeToList(session, trimmed(argument.substr(0, comma)));
    const std::vector<std::string_view> lines = session.sourceOf(first.file);
    if (lines.empty())
        throw InputError("a P-code file holds no source; 'pcode' lists its operations");
    if (first.line > lines.size())
        throw InputError(
            fmt::format("{} has only {} lines", program.files[first.file], lines.size()));
    if (comma == std::string_view::npos && (!argument.empty() || !session.nextListed))
        first.line -= std::min(first.line, usualLines / 2);
    first.line = std::max(first.line, 1U);
    const std::uint32_t last =
        comma == std::string_view::npos
            ? first.line + usualLines - 1
            : std::min(countIn(trimmed(argument.substr(comma + 1)), "a line number"),
                       first.line + mostLines - 1);
    if (last < first.line)
        throw InputError("the last line comes before the first");
    for (; first.line <= last && first.line <= lines.size(); ++first.line)
        session.say("{} {:<5}{}",
                    agent && first.file == here.file && first.line == here.line ? "=>" : "  ",
                    first.line, lines[first.line - 1]);
    session.nextListed = first;
}

void listOperations(Session& session, std::string_view argument) {
    requireNoArgument(argument);
    session.showOperations(session.agent().site, 6, 10);
}

// Joyce has no calls; what led to an agent is the chain of its creators.
void showBacktrace(Session& session, std::string_view argument) {
    BoundedList list(session, argument);
    if (session.debugger.joyce() == nullptr || session.agentSerial == 0)
        return session.showInstruction();
    const KernelView kernel = session.kernel();
    std::vector<AgentView> agents = agentsOf(session.debugger);
    std::ranges::reverse(agents);
    const AgentView selected = session.agent();
    std::uint32_t wanted = selected.address;
    std::uint32_t site = selected.site;
    for (const AgentView& agent : agents) {
        if (agent.address != wanted)
            continue;
        if (list.admit())
            session.say("#{:<3}{} agent {} ({}) at {}; {}", selected.depth - agent.depth,
                        wanted == selected.address ? "in" : "activated by", agent.serial,
                        agent.name, kernel.place(site), session.stateText(agent));
        wanted = agent.creator;
        site = agent.activatedAt;
    }
    list.finish("");
}

void showLocals(Session& session, std::string_view argument) {
    const KernelView kernel = session.kernel();
    BoundedList list(session, argument);
    for (const Variable& variable : variablesOf(kernel, session.agent().address))
        if (list.admit())
            session.say("{}: {} = {}", variable.name, typeText(kernel.program, variable.type),
                        valueText(kernel, variable, 20));
    list.finish("The agent has no variables.");
}

void showType(Session& session, std::string_view argument) {
    using joyce::TypeKind;
    const Value value = evaluate(session, argument);
    if (value.text && !value.type)
        return session.say("{}: a string of {} bytes", argument, value.text->size());
    if (!value.type)
        throw InputError("only a Joyce value has a type");
    const joyce::Program& program = session.program();
    const joyce::TypeInfo& type = program.types[*value.type];
    std::string members;
    for (const joyce::Member& member : type.members) {
        members += (members.empty()                 ? ""
                    : type.kind == TypeKind::Record ? "; "
                                                    : ", ") +
                   member.name;
        if (member.type != joyce::noType)
            members += type.kind == TypeKind::Record ? ": " + typeText(program, member.type)
                                                     : "(" + typeText(program, member.type) + ")";
    }
    std::string definition;
    if (type.kind == TypeKind::Array)
        definition = fmt::format(
            " = array [{}..{}] of {}", ordinalText(program, type.indexType, type.lower),
            ordinalText(program, type.indexType, type.upper), typeText(program, type.elementType));
    else if (type.kind == TypeKind::Record)
        definition = " = record " + members + " end";
    else if (type.kind == TypeKind::Port)
        definition = " = [" + members + "]";
    else if (type.kind == TypeKind::Enumerated)
        definition = " = (" + members + ")";
    session.say("{}: {}{}", argument, type.name, definition);
}

void showAgents(Session& session, std::string_view argument) {
    constexpr unsigned deepestIndent = 16;
    const KernelView kernel = session.kernel();
    BoundedList list(session, argument);
    std::size_t dead = 0;
    for (const AgentView& agent : agentsOf(session.debugger)) {
        if (agent.state == AgentView::State::Dead && argument.empty())
            ++dead;
        else if (list.admit())
            session.say("{} {:{}}{}{} {}: {}{}", agent.serial == session.agentSerial ? '*' : ' ',
                        "", 2 * std::min(agent.depth, deepestIndent),
                        agent.depth > deepestIndent ? fmt::format("(depth {}) ", agent.depth) : "",
                        agent.serial, agent.name, session.stateText(agent),
                        agent.state < AgentView::State::Passive ? " at " + kernel.place(agent.site)
                                                                : "");
    }
    list.finish("There are no agents.");
    if (dead != 0)
        session.say("Dead agents whose records are still on the program stack: {}", dead);
}

void showChannels(Session& session, std::string_view argument) {
    const KernelView kernel = session.kernel();
    BoundedList list(session, argument);
    std::vector<ChannelView> channels = channelsOf(session.debugger);
    std::stable_partition(channels.begin(), channels.end(),
                          [](const ChannelView& each) { return !each.waiters.empty(); });
    for (const ChannelView& channel : channels) {
        if ((channel.dead && argument.empty()) || !list.admit())
            continue;
        session.say("channel {} ({}, {}) at {:#x}{}", channel.serial, channel.name,
                    kernel.place(channel.createdAt), channel.address,
                    channel.dead              ? ": dead"
                    : channel.waiters.empty() ? ": no waiters"
                                              : "");
        for (const KernelView::Waiters& queue : channel.waiters)
            session.say("  waiting to {} {}: {}", queue.toOutput ? "output" : "input", queue.symbol,
                        agentsText(session, kernel, queue.agents));
    }
    list.finish("There are no channels.");
}

void showQueues(Session& session, std::string_view argument) {
    requireNoArgument(argument);
    const KernelView kernel = session.kernel();
    const std::vector<KernelView::ReadyQueue> queues = kernel.readyQueues();
    if (queues.empty())
        session.say("The ready queues have not been set up yet.");
    for (std::size_t n = 0; n < queues.size(); ++n) {
        std::vector<std::uint32_t> running;
        for (const CpuView& view : cpusOf(session.debugger))
            if (view.agent != 0 && // the kernel keeps a processor's queue in r5
                session.debugger.machine().processor(view.number).cpu.registers.r[5] ==
                    queues[n].address)
                running.push_back(view.agent);
        session.say("ready queue {}: length {}; running: {}; ready: {}", n, queues[n].length,
                    agentsText(session, kernel, running),
                    agentsText(session, kernel, queues[n].agents));
    }
}

void showLocks(Session& session, std::string_view argument) {
    session.kernel();
    BoundedList list(session, argument);
    for (const LockView& lock : locksOf(session.debugger))
        if (list.admit())
            session.say("{}: {}{}", session.addressText(lock.address),
                        lock.holder ? fmt::format("held by CPU {}", *lock.holder) : "open",
                        lock.waiters.empty() ? "" : "; CPUs waiting: " + rangesText(lock.waiters));
    list.finish("No lock is held.");
}

void selectAgent(Session& session, std::string_view argument) {
    session.kernel();
    if (!argument.empty()) {
        const std::uint32_t serial = countIn(argument, "an agent's number");
        const std::optional<AgentView> agent = session.findAgent(serial);
        if (!agent)
            throw InputError(
                fmt::format("there is no agent {} at this time; see 'info agents'", serial));
        session.focusOnCpu(agent->state == AgentView::State::Running ? agent->cpu : session.cpu);
        session.agentSerial = serial;
    }
    session.showAgent(session.agent());
}

} // namespace multimax::lab::monitor
