#pragma once

#include "lab/monitor/program_view.hpp"
#include "ui/gui/views/view.hpp"

namespace multimax::gui {

// A kernel's agents, ready queues and channels, and the variables of the agent that is picked.
class AgentsPanel {
public:
    void read(const model::Playback& playback);

    // Returns the site of an agent that the user has just picked.
    std::optional<lab::Site> drawLists(const model::Playback& playback, const Box& box);
    void drawVariables(const model::Playback& playback, const Box& box);

private:
    enum class List : std::uint8_t { Agents, Queues, Channels };

    const lab::Task* agentAt(std::uint32_t address) const;
    std::string channelNameAt(std::uint32_t address) const;
    std::string namesOf(const std::vector<std::uint32_t>& agents) const;
    std::optional<lab::Site> drawTree(const LineTable& lines);
    void drawQueues() const;
    void drawChannels(const LineTable& lines) const;

    std::vector<lab::Task> agents_; // as a tree
    std::unordered_map<std::uint32_t, std::size_t> byAddress_;
    std::vector<lab::Channel> channels_;
    std::vector<lab::ReadyQueue> queues_;
    std::uint64_t picked_ = 0; // an agent's serial number
    List list_ = List::Agents;
};

} // namespace multimax::gui
