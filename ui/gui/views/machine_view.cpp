#include "ui/gui/model/words.hpp"
#include "ui/gui/views/diagram.hpp"
#include "ui/gui/widgets/automation.hpp"
#include "ui/gui/widgets/charts.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

class MachineView : public View {
public:
    void draw(Context& context, Box area) override {
        if (refresh_.due(context))
            reading_ = MachineReading(context.playback());
        if (outputEnlarged_)
            return drawOutput(context.playback(), area);
        const bool hasTasks = context.playback().debugger.debugInfo().language.hasTasks;
        Box side = area.cutRight(area.width() * 0.26F);
        drawSentence(context, area.cutBottom(em(4.1F)));
        {
            const Panel panel(area, "", "", "diagram");
            drawLegend(hasTasks);
            drawDiagram(context, reading_, remainingSpace().inset(0, em(0.2F)));
        }
        {
            const Panel panel(
                side.cutTop(side.height() * 0.36F), "Bus load",
                "The share of its cycles in which the bus carries data, from the program's start.");
            busLoadChart(context.playback());
        }
        drawTotals(side.cutTop(em(hasTasks ? 8.3F : 5.8F)), hasTasks);
        drawOutput(context.playback(), side);
    }

private:
    void drawOutput(const model::Playback& playback, const Box& box) {
        const Panel panel(box, "Output", "What the program has written up to this moment.");
        ImGui::SameLine(0, em(1));
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.4F), 0});
        if (button(outputEnlarged_ ? "Back to the diagram" : "Enlarge"))
            outputEnlarged_ = !outputEnlarged_;
        ImGui::PopStyleVar();
        const std::string_view output = playback.debugger.output();
        if (playback.notice().kind == model::Notice::Kind::Trouble)
            transcript("output", fmt::format("{}\n{}", output, playback.notice().text), true);
        else if (output.empty())
            label("Nothing yet.", colour::faint);
        else
            transcript("output", output, false);
    }

    static void drawLegend(bool hasTasks) {
        using Activity = lab::CpuView::Activity;
        std::vector<LegendEntry> entries{
            {colourOf(Activity::Running), "running an agent",
             "An agent is one of the program's parallel processes. Its name and source line are "
             "shown."},
            {colourOf(Activity::Kernel), "in the kernel",
             "Between two agents: taking the next from its ready queue."},
            {colourOf(Activity::AwaitingLock), "waiting for a lock",
             "Spinning until another CPU opens the lock of a queue, a channel or the stack."},
            {colourOf(Activity::Idle), "idle",
             "Its ready queue is empty. It spins on its cached copy of the queue, and so leaves "
             "the bus alone."}};
        if (!hasTasks)
            entries = {{colourOf(Activity::Running), "running a process"}};
        for (LegendEntry& entry : transactionLegend(true))
            entries.push_back(std::move(entry));
        legend(entries);
    }

    void drawSentence(Context& context, const Box& box) const {
        const Panel panel(box, "", "", "sentence");
        const model::Playback& playback = context.playback();
        const hardware::TimeBase& time = playback.debugger.machine().time;
        std::string sentence = playback.time() == 0
                                   ? "Press Run, or step one bus transaction at a time."
                                   : "The bus has been quiet.";
        std::string detail;
        ImU32 ink = colour::rule;
        if (const model::Traffic& flow = reading_.flow.whole;
            atSpeed(context) && flow.count() != 0) {
            const auto rate = [&](std::uint64_t count) {
                return model::grouped(
                    std::llround(1e3 * static_cast<double>(count) /
                                 std::max(1.0, time.microseconds(reading_.flow.clocks))));
            };
            sentence = fmt::format(
                "Each millisecond: {} reads, {} writes, {} interlocks, {} invalidations",
                rate(flow.counts[0]), rate(flow.counts[1]), rate(flow.counts[2]),
                rate(flow.invalidations));
            detail = "Drag Speed to the left to follow them one by one.";
        } else if (const model::BusRecord* record = playback.featured()) {
            sentence = model::sentence(*record, playback.recorder.names.text(record->name));
            detail = fmt::format(
                "At {:.4f} ms, address {:#x}. It took {}{}.",
                playback.debugger.timeOf(record->requested) / 1e3, record->address,
                model::durationText(time.microseconds(record->done - record->requested)),
                record->delay == 0
                    ? ""
                    : ", with " + model::durationText(time.microseconds(record->delay)) +
                          " of waiting");
            ink = colourOf(record->kind);
        }
        Box inside = remainingSpace();
        fill(inside.cutLeft(em(0.3F), em(0.6F)), ink);
        write(inside.cutTop(em(1.7F), em(0.1F)), sentence, colour::text,
              widthOf(sentence, Font::Large) <= inside.width() ? Font::Large : Font::Body, 0);
        const char* option = "Step over private traffic";
        ImGui::SetCursorScreenPos(inside.cutRight(widthOf(option) + em(2)).from());
        ImGui::Checkbox(option, &context.bench.pace.sharingOnly);
        automation::mark(option);
        explain("Most transactions are writes that concern no other cache. With this on, steps and "
                "slow motion show only invalidations, "
                "the reads that follow from them, and interlocks.");
        write(inside, detail, colour::faint, Font::Small, 0);
    }

    void drawTotals(const Box& box, bool hasTasks) const {
        const Panel panel(box, "So far", "Totals over all CPUs, from the program's start.");
        const lab::CpuActivity total = reading_.activity.total();
        const auto row = [](std::string_view name, const std::string& value,
                            std::string_view help) {
            label(name, colour::faint);
            explain(help);
            ImGui::SameLine();
            labelRight(value);
        };
        row("Instructions", model::grouped(total.instructions),
            "NS32000 instructions, the spinning of idle CPUs included.");
        row("Cache hit rate",
            total.hits + total.misses == 0 ? "–" : percentText(total.hitRate(), 2),
            "The share of reads that a cache answers without the bus.");
        row("Invalidations", model::grouped(total.invalidations),
            "Lines that a cache has dropped because another CPU wrote them.");
        if (!hasTasks)
            return;
        row("Agents started", model::grouped(reading_.tasks.agents),
            "An agent is one of the program's parallel processes.");
        row("Communications", model::grouped(reading_.tasks.communications),
            "Meetings of two agents on a channel.");
    }

    Refresh refresh_;
    MachineReading reading_;
    bool outputEnlarged_ = false;
};

} // namespace

std::unique_ptr<View> makeMachineView() {
    return std::make_unique<MachineView>();
}

} // namespace multimax::gui
