// The Multimax as a picture: CPUs and caches on both sides of the Nanobus, and memory at its end.
#pragma once

#include "ui/gui/views/view.hpp"

namespace multimax::gui {

// What the diagram shows of the machine, as read at one moment.
struct MachineReading {
    MachineReading() = default;
    explicit MachineReading(const model::Playback& playback);

    std::vector<lab::CpuView> cpus;
    std::vector<std::string> doing;   // by CPU, in a word or two
    std::vector<std::string> awaited; // the lock, if any
    lab::Activity activity;           // since the program's start
    lab::TaskCounters tasks;
    model::Flow flow;
};

void drawDiagram(Context& context, const MachineReading& reading, const Box& area);

} // namespace multimax::gui
