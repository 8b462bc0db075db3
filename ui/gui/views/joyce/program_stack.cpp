#include "ui/gui/views/joyce/program_stack.hpp"

#include "lab/guests/joyce/runtime.hpp"
#include "ui/gui/model/words.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

const lab::JoyceRuntime* joyceRuntimeOf(const model::Playback& playback) {
    return dynamic_cast<const lab::JoyceRuntime*>(&playback.debugger.runtime());
}

} // namespace

bool hasProgramStack(const model::Playback& playback) {
    return joyceRuntimeOf(playback) != nullptr;
}

void drawProgramStack(const model::Playback& playback, const Box& box) {
    using Phase = lab::KernelView::Phase;
    const Panel panel(box, "Program stack",
                      "Every agent and channel is a record on one shared stack. A dead record "
                      "stays until all those above it are dead too.");
    ImGui::SameLine(0, em(1));
    legend({{colour::sky, "agent"},
            {colour::blue, "ended", "It has reached its end, but some of its subagents have not."},
            {colour::yellow, "channel"},
            {colour::rule, "dead"}});
    const std::optional<lab::KernelView> kernel = joyceRuntimeOf(playback)->kernel();
    if (!kernel || kernel->records().empty())
        return;
    const std::span records = kernel->records();
    const std::uint32_t bottom = records.front().address;
    const std::uint32_t bytes = records.back().address + kernel->bytesOf(records.back()) - bottom;
    Box strip = remainingSpace();
    const std::string total =
        fmt::format("{} records, {} bytes", model::grouped(records.size()), model::grouped(bytes));
    write(strip.cutRight(std::max(em(12), widthOf(total, Font::Small))), total, colour::faint,
          Font::Small, 1);
    // One look for each pixel, however many records there are.
    for (float x = strip.left; x < strip.right;) {
        const lab::KernelView::Record* record = kernel->recordContaining(
            bottom + static_cast<std::uint32_t>(static_cast<double>(x + 0.5F - strip.left) /
                                                strip.width() * bytes));
        if (record == nullptr)
            break;
        const float end = std::max(
            x + 1,
            std::round(strip.left +
                       strip.width() *
                           static_cast<float>(
                               ratio(record->address + kernel->bytesOf(*record) - bottom, bytes))));
        const Phase phase = kernel->phaseOf(*record);
        const Box part{x, strip.top, end - (end - x > 3 ? 1.0F : 0), strip.bottom};
        fill(part, phase == Phase::Dead      ? colour::rule
                   : !record->procedure      ? colour::yellow
                   : phase == Phase::Passive ? colour::blue
                                             : colour::sky);
        if (part.hovered())
            tooltip(fmt::format("{}{}: {} bytes at {:#x}", phase == Phase::Dead ? "dead " : "",
                                record->procedure ? fmt::format("agent {} #{}",
                                                                kernel->agentName(record->address),
                                                                record->serial)
                                                  : kernel->channelName(record->address),
                                kernel->bytesOf(*record), record->address));
        x = end;
    }
}

} // namespace multimax::gui
