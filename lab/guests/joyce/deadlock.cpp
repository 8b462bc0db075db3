#include "lab/guests/joyce/findings.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

constexpr std::size_t mostGroupsShown = 40;

std::string commandText(const KernelView& kernel, Site site, std::uint32_t channel) {
    const joyce::PortUse* port = kernel.program.portAt(site);
    if (port == nullptr)
        return "communicate";
    const bool outputs = kernel.outputsAt(site);
    const joyce::Member* symbol = kernel.symbolAt(site);
    return fmt::format("{} {} {} {} ({})", outputs ? "output" : "input",
                       symbol != nullptr ? symbol->name : "a symbol", outputs ? "to" : "from",
                       port->text, kernel.channelName(channel));
}

// Where a stuck agent is, and what it waits for.
std::pair<Site, std::string> waitOf(const KernelView& kernel, std::uint32_t agent) {
    if (const Inspector::Poller* poller = kernel.inspector.stuckPoller(agent)) {
        std::string text = "polling in vain";
        for (const Inspector::Guard& guard : poller->guards)
            text += fmt::format("\n    to {}{}", commandText(kernel, guard.site, guard.channel),
                                guard.condition ? "" : ", but the guard's condition is false");
        return {poller->site, text};
    }
    // A waiting agent's instruction counter is past its command, whose operands it still holds.
    const KernelAbi& abi = kernel.image.abi;
    const Site site =
        kernel.word(agent + abi.agentIp) - abi.commandBytes - kernel.image.codeAddress;
    const std::uint32_t above =
        kernel.is(site, joyce::Operation::Output) ? kernel.operand(site, 2) : 1;
    const std::uint32_t channel = kernel.word(kernel.word(agent + abi.agentSp) + 4 * above);
    return {site, "waiting to " + commandText(kernel, site, channel)};
}

} // namespace

std::vector<Finding> stuckAgents(const KernelView& kernel) {
    std::map<std::pair<Site, std::string>, std::size_t> groups;
    std::size_t stuck = 0;
    for (const KernelView::Record& record : kernel.records()) {
        if (record.procedure && kernel.phaseOf(record) == KernelView::Phase::Active) {
            ++groups[waitOf(kernel, kernel.agentOf(record))];
            ++stuck;
        }
    }
    std::vector<Finding> findings{
        {Finding::Kind::Summary,
         fmt::format("deadlock: {} left, and none can go on",
                     stuck == 1 ? "1 agent is" : fmt::format("{} agents are", stuck))}};
    for (const auto& [wait, count] : groups) {
        if (findings.size() > mostGroupsShown) {
            findings.push_back({Finding::Kind::Detail, fmt::format("... and {} more", stuck)});
            break;
        }
        const std::string& name = kernel.program.agentAt(wait.first).name;
        const std::string who = count == 1 ? fmt::format("agent {} is", name)
                                           : fmt::format("{} agents {} are", count, name);
        findings.push_back({Finding::Kind::Waiting, who + " " + wait.second, wait.first});
        stuck -= count;
    }
    return findings;
}

} // namespace multimax::lab
