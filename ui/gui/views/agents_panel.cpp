#include "ui/gui/views/agents_panel.hpp"

#include "ui/gui/platform/imgui_compat.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

using AgentState = lab::Task::State;

constexpr const char* goneText = "The program has ended. Drag the time bar back to look inside it.";

// Of an agent or a channel.
std::string titleOf(const auto& thing) {
    return fmt::format("{} #{}", thing.name, thing.serial);
}

void drawLineNumber(const LineTable& lines, lab::Site site) {
    if (const std::optional<SourceLine> line = lines.lineAt(site))
        labelRight(std::to_string(line->line), colour::faint);
}

void drawVariable(const lab::Variables& variables, const lab::Variable& variable) {
    constexpr std::uint32_t mostParts = 500;
    const std::uint32_t parts = variables.partCount(variable);
    const bool open =
        ImGui::TreeNodeEx(variable.name.c_str(), parts == 0 ? ImGuiTreeNodeFlags_Leaf : 0, "%s",
                          drawable(variable.name).c_str());
    if (ImGui::IsItemVisible()) {
        explain(variables.typeText(variable));
        ImGui::SameLine();
        labelFitted("= " + variables.textOf(variable, 16), colour::sky);
    }
    if (!open)
        return;
    for (std::uint32_t n = 0; n < std::min(parts, mostParts); ++n)
        drawVariable(variables, variables.partOf(variable, n));
    if (parts > mostParts)
        label(fmt::format("and {} more", parts - mostParts), colour::faint);
    ImGui::TreePop();
}

} // namespace

void AgentsPanel::read(const model::Playback& playback) {
    agents_ = agentsOf(playback.debugger);
    channels_ = playback.debugger.runtime().channels();
    // The dead can far outnumber the living, and have their place in the picture of the stack.
    std::erase_if(agents_, [](const lab::Task& agent) { return agent.state == AgentState::Dead; });
    std::erase_if(channels_, [](const lab::Channel& channel) { return channel.dead; });
    queues_ = playback.debugger.runtime().readyQueues();
    byAddress_.clear();
    for (std::size_t n = 0; n < agents_.size(); ++n)
        byAddress_[agents_[n].address] = n;
    if (const std::optional<unsigned> cpu = playback.notice().cpu;
        cpu && agentAt(playback.debugger.track(*cpu).agent) != nullptr)
        picked_ = agentAt(playback.debugger.track(*cpu).agent)->serial;
    if (!agents_.empty() &&
        std::ranges::find(agents_, picked_, &lab::Task::serial) == agents_.end())
        picked_ = std::ranges::min_element(agents_, {}, &lab::Task::state)->serial;
}

const lab::Task* AgentsPanel::agentAt(std::uint32_t address) const {
    const auto found = byAddress_.find(address);
    return found != byAddress_.end() ? &agents_[found->second] : nullptr;
}

std::string AgentsPanel::channelNameAt(std::uint32_t address) const {
    const auto channel = std::ranges::find(channels_, address, &lab::Channel::address);
    return channel != channels_.end() ? titleOf(*channel) : "a channel";
}

std::string AgentsPanel::namesOf(const std::vector<std::uint32_t>& agents) const {
    constexpr std::size_t mostNamed = 12;
    std::string text;
    for (std::size_t n = 0; n < std::min(agents.size(), mostNamed); ++n)
        if (const lab::Task* agent = agentAt(agents[n]))
            text += (text.empty() ? "" : ", ") + titleOf(*agent);
    return agents.size() > mostNamed
               ? fmt::format("{} and {} more", text, agents.size() - mostNamed)
               : text;
}

std::optional<lab::Site> AgentsPanel::drawTree(const LineTable& lines) {
    constexpr unsigned deepestIndent = 4;
    std::optional<lab::Site> site;
    table("agents",
          {{"Agent", 0,
            "Under the agent that activated it. #n counts activations, and n↓ is the depth of one "
            "too deep to indent."},
           {"State", 10},
           {"Line", 1.8F, "", true}},
          agents_.size(), [&](std::size_t n) {
              const lab::Task& agent = agents_[n];
              ImGui::TableNextColumn();
              if (ImGui::Selectable("##row", agent.serial == picked_, compat::wholeRow())) {
                  picked_ = agent.serial;
                  site = agent.site;
              }
              ImGui::SameLine(0,
                              em(0.5F) * static_cast<float>(std::min(agent.depth, deepestIndent)));
              labelFitted(agent.depth > deepestIndent
                              ? fmt::format("{}↓ {}", agent.depth, titleOf(agent))
                              : titleOf(agent),
                          agent.state >= AgentState::Passive ? colour::faint : colour::text);
              ImGui::TableNextColumn();
              switch (agent.state) {
              case AgentState::Running:
                  labelFitted(fmt::format("runs on CPU {}", agent.cpu),
                              mix(colour::green, colour::text, 0.35));
                  break;
              case AgentState::Ready:
                  labelFitted(fmt::format("ready, in queue {}", agent.cpu), colour::sky);
                  break;
              case AgentState::Waiting:
                  labelFitted("waits on " + channelNameAt(agent.channel));
                  break;
              case AgentState::Moving: labelFitted("between queues"); break;
              case AgentState::Passive:
              case AgentState::Dead: labelFitted("has ended", colour::faint); break;
              }
              ImGui::TableNextColumn();
              if (agent.state < AgentState::Passive)
                  drawLineNumber(lines, agent.site);
          });
    return site;
}

void AgentsPanel::drawQueues() const {
    table("queues",
          {{"Queue", 3, "Each processor takes agents from its own queue", true},
           {"Length", 3.3F, "As the kernel counts it: with the running agent", true},
           {"Ready to run"}},
          queues_.size(), [&](std::size_t n) {
              ImGui::TableNextColumn();
              labelRight(std::to_string(n), colour::faint);
              ImGui::TableNextColumn();
              labelRight(std::to_string(queues_[n].length));
              ImGui::TableNextColumn();
              labelFitted(namesOf(queues_[n].agents));
          });
}

void AgentsPanel::drawChannels(const LineTable& lines) const {
    table("channels",
          {{"Channel", 6.5F, "By the port that it was created for"},
           {"Line", 2.2F, "Where it was created", true},
           {"Waiting on it"}},
          channels_.size(), [&](std::size_t n) {
              const lab::Channel& channel = channels_[n];
              ImGui::TableNextColumn();
              labelFitted(titleOf(channel));
              ImGui::TableNextColumn();
              drawLineNumber(lines, channel.createdAt);
              ImGui::TableNextColumn();
              std::string text;
              for (const lab::Waiters& queue : channel.waiters)
                  text +=
                      fmt::format("{}{} to {} {}", text.empty() ? "" : "; ", namesOf(queue.agents),
                                  queue.toOutput ? "output" : "input", queue.symbol);
              labelFitted(text);
          });
}

std::optional<lab::Site> AgentsPanel::drawLists(const model::Playback& playback, const Box& box) {
    const Panel panel(box, "", "", "lists");
    const std::array<std::string, 3> titles{"Agent tree", "Ready queues", "Channels"};
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.5F), 0});
    for (std::size_t n = 0; n < titles.size(); ++n) {
        if (n != 0)
            ImGui::SameLine(0, 1);
        if (choice(titles[n], list_ == static_cast<List>(n)))
            list_ = static_cast<List>(n);
    }
    ImGui::PopStyleVar();
    const LineTable& lines = playback.debugger.debugInfo().lines;
    if (agents_.empty())
        paragraph(playback.time() > 0 ? goneText : "No agent has started yet.", colour::faint);
    else if (list_ == List::Agents)
        return drawTree(lines);
    else if (list_ == List::Queues)
        drawQueues();
    else
        drawChannels(lines);
    return std::nullopt;
}

void AgentsPanel::drawVariables(const model::Playback& playback, const Box& box) {
    const Panel panel(
        box, "Variables",
        "Of the agent that is picked in the tree. No agent can see another's variables.");
    const auto agent = std::ranges::find(agents_, picked_, &lab::Task::serial);
    if (agent == agents_.end())
        return;
    labelFitted(titleOf(*agent), colour::faint);
    ImGui::BeginChild("variables");
    ImGui::PushStyleVar(ImGuiStyleVar_IndentSpacing, em(0.5F));
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {1, 0});
    const std::unique_ptr<lab::Variables> variables =
        variablesOf(playback.debugger, agent->address);
    for (const lab::Variable& variable : variables->all())
        drawVariable(*variables, variable);
    ImGui::PopStyleVar(2);
    ImGui::EndChild();
}

} // namespace multimax::gui
