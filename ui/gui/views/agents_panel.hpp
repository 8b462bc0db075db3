#pragma once

#include "lab/monitor/values.hpp"
#include "ui/gui/views/view.hpp"

namespace multimax::gui {

// The kernel's state in Joyce's terms: agents, ready queues, channels, variables and the stack.
class AgentsPanel {
public:
    void read(const model::Playback& playback);

    // Returns the site of an agent that the user has just picked.
    std::optional<std::uint32_t> drawLists(const model::Playback& playback, const Box& box);
    void drawVariables(const model::Playback& playback, const Box& box);
    void drawStack(const model::Playback& playback, const Box& box) const;

private:
    enum class List : std::uint8_t { Agents, Queues, Channels };

    const lab::AgentView* agentAt(std::uint32_t address) const;
    std::string namesOf(const std::vector<std::uint32_t>& agents) const;
    std::optional<std::uint32_t> drawTree(const joyce::Program& program);
    void drawQueues() const;
    void drawChannels(const joyce::Program& program) const;

    std::vector<lab::AgentView> agents_; // as a tree
    std::unordered_map<std::uint32_t, std::size_t> byAddress_;
    std::vector<lab::ChannelView> channels_;
    std::vector<lab::KernelView::ReadyQueue> queues_;
    std::uint64_t picked_ = 0; // an agent's serial number
    List list_ = List::Agents;
};

} // namespace multimax::gui
