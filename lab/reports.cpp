#include "lab/reports.hpp"

#include "compiler/joyce/operations.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

using Record = Inspector::Record;

constexpr std::size_t mostGroupsShown = 40;
constexpr std::size_t mostCreatorsShown = 12;

class Reporter {
public:
    explicit Reporter(const KernelState& state)
        : state_(state), program_(state.program), memory_(state.memory),
          stateBytes_(memory_.symbol("agent_state_bytes")), live_(state.inspector.records()) {
        const std::uint32_t top = memory_.variable("stack_top");
        while (!live_.empty() && live_.back().address >= top)
            live_ = live_.first(live_.size() - 1);
    }

    std::string deadlock() const;
    std::string failure() const;

private:
    struct Wait {
        std::uint32_t site;
        std::string text;
    };

    std::string place(std::uint32_t site) const {
        const joyce::LineEntry& line = program_.lineAt(site);
        return fmt::format("{}:{}", program_.files[line.file], line.line);
    }
    bool inPhase(const Record& record, std::string_view phase) const {
        return memory_.field(record.address, "record_phase") == memory_.symbol(phase);
    }
    const Record* recordAt(std::uint32_t address) const {
        const auto found = std::ranges::lower_bound(live_, address, {}, &Record::address);
        return found != live_.end() && found->address == address ? &*found : nullptr;
    }
    bool is(std::uint32_t site, joyce::Operation operation) const {
        return operand(site, 0) == static_cast<std::uint32_t>(joyce::codeOf(operation));
    }
    std::uint32_t operand(std::uint32_t site, unsigned n) const {
        return memory_.word(state_.image.codeAddress + site + 4 * n);
    }

    std::string channelName(std::uint32_t channel) const;
    std::string command(std::uint32_t site, std::uint32_t channel) const;
    Wait waitOf(std::uint32_t agent) const;
    std::string creators(std::uint32_t agent) const;
    std::string stackContents() const;

    const KernelState& state_;
    const joyce::Program& program_;
    const KernelMemory& memory_;
    std::uint32_t stateBytes_;
    std::span<const Record> live_;
};

std::string Reporter::channelName(std::uint32_t channel) const {
    const Record* record = recordAt(channel);
    const joyce::PortUse* creation = record != nullptr ? program_.portAt(record->site) : nullptr;
    if (creation == nullptr)
        return channel == joyce::consolePort ? "the system channel" : "an unknown channel";
    return fmt::format("channel {} created at {}", creation->text, place(record->site));
}

std::string Reporter::command(std::uint32_t site, std::uint32_t channel) const {
    const joyce::PortUse* port = program_.portAt(site);
    if (port == nullptr)
        return "communicate";
    const bool outputs =
        is(site, joyce::Operation::Output) || is(site, joyce::Operation::PollOutput);
    const std::vector<joyce::Member>& symbols = program_.types[port->type].members;
    const std::uint32_t symbol = operand(site, 1);
    return fmt::format("{} {} {} {} ({})", outputs ? "output" : "input",
                       symbol < symbols.size() ? symbols[symbol].name : "a symbol",
                       outputs ? "to" : "from", port->text, channelName(channel));
}

Reporter::Wait Reporter::waitOf(std::uint32_t agent) const {
    if (const Inspector::Poller* poller = state_.inspector.stuckPoller(agent)) {
        std::string text = "polling in vain";
        for (const Inspector::Guard& guard : poller->guards)
            text += fmt::format("\n    to {}{}", command(guard.site, guard.channel),
                                guard.condition ? "" : ", but the guard's condition is false");
        return {poller->site, text};
    }
    // A waiting agent's instruction counter is past its command, whose operands it still holds.
    const std::uint32_t site =
        memory_.field(agent, "agent_ip") - memory_.symbol("bytes_input") - state_.image.codeAddress;
    const std::uint32_t above = is(site, joyce::Operation::Output) ? operand(site, 2) : 1;
    return {site, "waiting to " +
                      command(site, memory_.word(memory_.field(agent, "agent_sp") + 4 * above))};
}

std::string Reporter::deadlock() const {
    std::map<std::pair<std::uint32_t, std::string>, std::size_t> groups;
    std::size_t stuck = 0;
    for (const Record& record : live_) {
        if (!record.procedure || !inPhase(record, "active"))
            continue;
        Wait wait = waitOf(record.address + stateBytes_);
        ++groups[{wait.site, std::move(wait.text)}];
        ++stuck;
    }
    std::string report =
        fmt::format("deadlock: {} left, and none can go on\n",
                    stuck == 1 ? "1 agent is" : fmt::format("{} agents are", stuck));
    std::size_t shown = 0;
    for (const auto& [wait, count] : groups) {
        if (shown++ == mostGroupsShown)
            return report + fmt::format("... and {} more\n", stuck);
        const std::string& name = program_.agentAt(wait.first).name;
        report += fmt::format("{}: {} {}\n", place(wait.first),
                              count == 1 ? fmt::format("agent {} is", name)
                                         : fmt::format("{} agents {} are", count, name),
                              wait.second);
        stuck -= count;
    }
    return report;
}

// A recursion's levels take one line.
std::string Reporter::creators(std::uint32_t agent) const {
    std::vector<std::pair<std::string, std::size_t>> lines;
    const Record* record = recordAt(agent - stateBytes_);
    for (std::size_t depth = 0; record != nullptr && record->procedure && depth < live_.size();
         ++depth) {
        const std::uint32_t creator = memory_.field(record->address + stateBytes_, "agent_creator");
        const std::string line = fmt::format(
            "{} agent {}, {}", depth == 0 ? "in" : "by", program_.agentAt(*record->procedure).name,
            creator == 0 ? "the initial agent" : "activated at " + place(record->site));
        if (lines.empty() || lines.back().first != line)
            lines.emplace_back(line, 0);
        ++lines.back().second;
        record = recordAt(creator - stateBytes_);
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

std::string Reporter::stackContents() const {
    const std::uint32_t top = memory_.variable("stack_top");
    const std::uint32_t used = top - memory_.variable("stack_bottom");
    std::uint32_t dead = 0;
    for (std::size_t n = 0; n < live_.size(); ++n)
        if (inPhase(live_[n], "dead"))
            dead += (n + 1 < live_.size() ? live_[n + 1].address : top) - live_[n].address;
    return fmt::format(
        "  the stack holds {} records in {} bytes; {} bytes ({:.0f}%) are dead records under live "
        "ones,\n  which stay until everything above them has ended\n"
        "  for more room, use --set memory.mbytes=N (up to 1024) and leave kernel.stack_kbytes at "
        "0\n",
        live_.size(), used, dead, used == 0 ? 0 : 100.0 * dead / used);
}

std::string Reporter::failure() const {
    // Only a failure to push a record leaves the agent at one of these operations.
    const std::uint32_t site = memory_.variable("failure_ip") - state_.image.codeAddress;
    const bool stackFull = is(site, joyce::Operation::Activate) ||
                           is(site, joyce::Operation::Channel) || is(site, joyce::Operation::Agent);
    return creators(memory_.variable("failure_agent")) + (stackFull ? stackContents() : "");
}

} // namespace

std::string deadlockReport(const KernelState& state) {
    return Reporter(state).deadlock();
}

std::string failureContext(const KernelState& state) {
    return Reporter(state).failure();
}

} // namespace multimax::lab
