#include "lab/reports.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

using joyce::Operation;

constexpr std::size_t mostGroupsShown = 40;
constexpr std::size_t mostCreatorsShown = 12;

std::string commandText(const KernelView& kernel, std::uint32_t site, std::uint32_t channel) {
    const joyce::PortUse* port = kernel.program.portAt(site);
    if (port == nullptr)
        return "communicate";
    const bool outputs =
        kernel.is(site, Operation::Output) || kernel.is(site, Operation::PollOutput);
    const std::vector<joyce::Member>& symbols = kernel.program.types[port->type].members;
    const std::uint32_t symbol = kernel.operand(site, 1);
    return fmt::format("{} {} {} {} ({})", outputs ? "output" : "input",
                       symbol < symbols.size() ? symbols[symbol].name : "a symbol",
                       outputs ? "to" : "from", port->text, kernel.channelName(channel));
}

// Where a stuck agent is, and what it waits for.
std::pair<std::uint32_t, std::string> waitOf(const KernelView& kernel, std::uint32_t agent) {
    if (const Inspector::Poller* poller = kernel.inspector.stuckPoller(agent)) {
        std::string text = "polling in vain";
        for (const Inspector::Guard& guard : poller->guards)
            text += fmt::format("\n    to {}{}", commandText(kernel, guard.site, guard.channel),
                                guard.condition ? "" : ", but the guard's condition is false");
        return {poller->site, text};
    }
    // A waiting agent's instruction counter is past its command, whose operands it still holds.
    const std::uint32_t site = kernel.field(agent, "agent_ip") -
                               kernel.image.symbol("bytes_input") - kernel.image.codeAddress;
    const std::uint32_t above = kernel.is(site, Operation::Output) ? kernel.operand(site, 2) : 1;
    const std::uint32_t channel = kernel.word(kernel.field(agent, "agent_sp") + 4 * above);
    return {site, "waiting to " + commandText(kernel, site, channel)};
}

// A recursion's levels take one line.
std::string creators(const KernelView& kernel, std::uint32_t agent) {
    std::vector<std::pair<std::string, std::size_t>> lines;
    for (std::size_t depth = 0; depth < kernel.records().size(); ++depth) {
        const KernelView::Record* record = kernel.recordContaining(agent);
        if (record == nullptr)
            break;
        const std::uint32_t creator = kernel.field(agent, "agent_creator");
        const std::string line = fmt::format(
            "{} agent {}, {}", depth == 0 ? "in" : "by", kernel.agentName(agent),
            creator == 0 ? "the initial agent" : "activated at " + kernel.place(record->site));
        if (lines.empty() || lines.back().first != line)
            lines.emplace_back(line, 0);
        ++lines.back().second;
        agent = creator;
    }
    std::string text;
    for (std::size_t n = 0; n < lines.size(); ++n) {
        if (n == mostCreatorsShown && n + 1 < lines.size()) {
            text += "  ...\n";
            n = lines.size() - 1;
        }
        const auto& [line, levels] = lines[n];
        text +=
            fmt::format("  {}{}\n", line, levels > 1 ? fmt::format(" ({} levels)", levels) : "");
    }
    return text;
}

std::string stackContents(const KernelView& kernel) {
    std::uint32_t used = 0;
    std::uint32_t dead = 0;
    for (const KernelView::Record& record : kernel.records()) {
        used += kernel.bytesOf(record);
        dead += kernel.phaseOf(record) == KernelView::Phase::Dead ? kernel.bytesOf(record) : 0;
    }
    return fmt::format(
        "  the stack holds {} records in {} bytes; {} bytes ({:.0f}%) are dead records under live "
        "ones,\n  which stay until everything above them has ended\n"
        "  for more room, use --set memory.mbytes=N (up to 1024) and leave kernel.stack_kbytes at "
        "0\n",
        kernel.records().size(), used, dead, used == 0 ? 0 : 100.0 * dead / used);
}

} // namespace

std::string deadlockReport(const KernelView& kernel) {
    std::map<std::pair<std::uint32_t, std::string>, std::size_t> groups;
    std::size_t stuck = 0;
    for (const KernelView::Record& record : kernel.records()) {
        if (record.procedure && kernel.phaseOf(record) == KernelView::Phase::Active) {
            ++groups[waitOf(kernel, kernel.agentOf(record))];
            ++stuck;
        }
    }
    std::string report =
        fmt::format("deadlock: {} left, and none can go on\n",
                    stuck == 1 ? "1 agent is" : fmt::format("{} agents are", stuck));
    std::size_t shown = 0;
    for (const auto& [wait, count] : groups) {
        if (shown++ == mostGroupsShown)
            return report + fmt::format("... and {} more\n", stuck);
        const std::string& name = kernel.program.agentAt(wait.first).name;
        report += fmt::format("{}: {} {}\n", kernel.place(wait.first),
                              count == 1 ? fmt::format("agent {} is", name)
                                         : fmt::format("{} agents {} are", count, name),
                              wait.second);
        stuck -= count;
    }
    return report;
}

std::string failureContext(const KernelView& kernel) {
    // Only a failure to push a record leaves the agent at one of these operations.
    const std::uint32_t site = kernel.variable("failure_ip") - kernel.image.codeAddress;
    const bool stackFull = kernel.is(site, Operation::Activate) ||
                           kernel.is(site, Operation::Channel) || kernel.is(site, Operation::Agent);
    return creators(kernel, kernel.variable("failure_agent")) +
           (stackFull ? stackContents(kernel) : "");
}

} // namespace multimax::lab
