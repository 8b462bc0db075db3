// Showing tasks, their variables, channels, and the kernel's queues and locks.
#include "lab/monitor/commands/commands.hpp"
#include "lab/monitor/commands/expression.hpp"

namespace multimax::lab::monitor {
namespace {

std::string agentsText(const CommandContext& context, const std::vector<std::uint32_t>& agents) {
    constexpr std::size_t mostNamed = 8;
    std::string text;
    for (std::size_t n = 0; n < std::min(agents.size(), mostNamed); ++n)
        text += (n == 0 ? "" : ", ") + context.agentText(agents[n]);
    if (agents.size() > mostNamed)
        text += fmt::format(" and {} more", agents.size() - mostNamed);
    return agents.empty() ? "none" : text;
}

} // namespace

// What led to a task is the chain of its creators.
void showBacktrace(CommandContext& context, std::string_view argument) {
    BoundedList list(context, argument);
    if (!context.findAgent(context.agentSerial))
        return context.showInstruction();
    std::vector<AgentView> agents = agentsOf(context.debugger);
    std::ranges::reverse(agents);
    const AgentView selected = context.agent();
    std::uint32_t wanted = selected.address;
    std::uint32_t site = selected.site;
    for (const AgentView& agent : agents) {
        if (agent.address != wanted)
            continue;
        if (list.admit())
            context.say("#{:<3}{} {} {} ({}) at {}; {}", selected.depth - agent.depth,
                        wanted == selected.address ? "in" : "activated by", context.language().task,
                        agent.serial, agent.name, context.siteText(site), context.stateText(agent));
        wanted = agent.creator;
        site = agent.activatedAt;
    }
    list.finish("");
}

void showLocals(CommandContext& context, std::string_view argument) {
    const std::unique_ptr<Variables> variables =
        variablesOf(context.debugger, context.agent().address);
    BoundedList list(context, argument);
    for (const Variable& variable : variables->all())
        if (list.admit())
            context.say("{}: {} = {}", variable.name, variables->typeText(variable),
                        variables->textOf(variable, 20));
    list.finish(fmt::format("The {} has no variables.", context.language().task));
}

void showType(CommandContext& context, std::string_view argument) {
    context.say("{}: {}", argument, rulesOf(context)->typeDefinition(evaluate(context, argument)));
}

void showAgents(CommandContext& context, std::string_view argument) {
    constexpr unsigned deepestIndent = 16;
    context.tasks();
    BoundedList list(context, argument);
    std::size_t dead = 0;
    for (const AgentView& agent : agentsOf(context.debugger)) {
        if (agent.state == AgentView::State::Dead && argument.empty())
            ++dead;
        else if (list.admit())
            context.say("{} {:{}}{}{} {}: {}{}", agent.serial == context.agentSerial ? '*' : ' ',
                        "", 2 * std::min(agent.depth, deepestIndent),
                        agent.depth > deepestIndent ? fmt::format("(depth {}) ", agent.depth) : "",
                        agent.serial, agent.name, context.stateText(agent),
                        agent.state < AgentView::State::Passive
                            ? " at " + context.siteText(agent.site)
                            : "");
    }
    list.finish(fmt::format("There are no {}s.", context.language().task));
    if (dead != 0)
        context.say("Dead {}s whose records are still on the program stack: {}",
                    context.language().task, dead);
}

void showChannels(CommandContext& context, std::string_view argument) {
    context.tasks();
    BoundedList list(context, argument);
    std::vector<ChannelView> channels = channelsOf(context.debugger);
    std::stable_partition(channels.begin(), channels.end(),
                          [](const ChannelView& each) { return !each.waiters.empty(); });
    for (const ChannelView& channel : channels) {
        if ((channel.dead && argument.empty()) || !list.admit())
            continue;
        context.say("channel {} ({}, {}) at {:#x}{}", channel.serial, channel.name,
                    context.siteText(channel.createdAt), channel.address,
                    channel.dead              ? ": dead"
                    : channel.waiters.empty() ? ": no waiters"
                                              : "");
        for (const Waiters& queue : channel.waiters)
            context.say("  waiting to {} {}: {}", queue.toOutput ? "output" : "input", queue.symbol,
                        agentsText(context, queue.agents));
    }
    list.finish("There are no channels.");
}

void showQueues(CommandContext& context, std::string_view argument) {
    requireNoArgument(argument);
    const std::vector<ReadyQueue> queues = context.tasks().readyQueues();
    if (queues.empty())
        context.say("The ready queues have not been set up yet.");
    for (std::size_t n = 0; n < queues.size(); ++n) {
        std::vector<std::uint32_t> running;
        for (const unsigned cpu : queues[n].cpus)
            if (const std::uint32_t agent = context.debugger.track(cpu).agent)
                running.push_back(agent);
        context.say("ready queue {}: length {}; running: {}; ready: {}", n, queues[n].length,
                    agentsText(context, running), agentsText(context, queues[n].agents));
    }
}

void showLocks(CommandContext& context, std::string_view argument) {
    context.tasks();
    BoundedList list(context, argument);
    for (const LockView& lock : locksOf(context.debugger))
        if (list.admit())
            context.say("{}: {}{}", context.addressText(lock.address),
                        lock.holder ? fmt::format("held by CPU {}", *lock.holder) : "open",
                        lock.waiters.empty()
                            ? ""
                            : "; CPUs waiting: " +
                                  rangesText(std::vector<std::uint64_t>(lock.waiters.begin(),
                                                                        lock.waiters.end()),
                                             ", "));
    list.finish("No lock is held.");
}

void selectAgent(CommandContext& context, std::string_view argument) {
    context.tasks();
    if (!argument.empty()) {
        const std::uint32_t serial =
            countIn(argument, withArticle(context.language().task) + "'s number");
        const std::optional<AgentView> agent = context.findAgent(serial);
        if (!agent)
            throw InputError(fmt::format("there is no {} {} at this time; see 'info agents'",
                                         context.language().task, serial));
        context.focusOnCpu(agent->state == AgentView::State::Running ? agent->cpu : context.cpu);
        context.agentSerial = serial;
    }
    context.showAgent(context.agent());
}

} // namespace multimax::lab::monitor
