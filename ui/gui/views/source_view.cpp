#include "ui/gui/model/words.hpp"
#include "ui/gui/platform/imgui_compat.hpp"
#include "ui/gui/views/agents_panel.hpp"
#include "ui/gui/views/joyce/program_stack.hpp"
#include "ui/gui/views/source_panel.hpp"
#include "ui/gui/widgets/automation.hpp"
#include "ui/gui/widgets/charts.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

class SourceView : public View {
public:
    void draw(Context& context, Box area) override {
        const model::Playback& playback = context.playback();
        const lab::DebugInfo& program = playback.debugger.debugInfo();
        if (refresh_.due(context)) {
            source_.read(playback);
            agents_.read(playback);
            cpus_ = cpusOf(playback.debugger);
            std::erase_if(cpus_, [](const lab::CpuView& cpu) { return cpu.process == 0; });
        }
        if (!program.language.hasTasks) {
            drawCpus(context, area.cutRight(area.width() * 0.32F));
            return source_.draw(context, area);
        }
        source_.draw(context, area.cutLeft(area.width() * 0.51F));
        if (hasProgramStack(playback))
            drawProgramStack(playback, area.cutBottom(em(3.2F)));
        drawTimeline(playback, area.cutBottom(area.height() * 0.56F));
        agents_.drawVariables(playback, area.cutRight(area.width() * 0.33F));
        if (const std::optional<lab::Site> site = agents_.drawLists(playback, area))
            if (const std::optional<SourceLine> line = program.lines.lineAt(*site))
                source_.reveal(*line);
    }

private:
    void drawCpus(Context& context, const Box& box) {
        const lab::Debugger& debugger = context.playback().debugger;
        const Panel panel(box, "Processes on the CPUs",
                          "The instruction that each is about to execute. Click one to see its "
                          "line, and to pick it for the CPU view.");
        if (cpus_.empty())
            return paragraph("No process is on a CPU.", colour::faint);
        table("cpus",
              {{"CPU", 2, "", true}, {"Process", 3.3F, "", true}, {"Line", 2.4F, "", true}, {"At"}},
              cpus_.size(), [&](std::size_t n) {
                  const lab::CpuView& cpu = cpus_[n];
                  ImGui::TableNextColumn();
                  if (ImGui::Selectable("##row", cpu.number == context.cpu, compat::wholeRow())) {
                      context.cpu = cpu.number;
                      if (cpu.line)
                          source_.reveal(*cpu.line);
                  }
                  automation::mark(fmt::format("on CPU {}", cpu.number));
                  ImGui::SameLine(0, 0);
                  labelRight(std::to_string(cpu.number));
                  ImGui::TableNextColumn();
                  labelRight(std::to_string(cpu.process), colour::faint);
                  ImGui::TableNextColumn();
                  labelRight(cpu.line ? std::to_string(cpu.line->line) : "–");
                  ImGui::TableNextColumn();
                  std::string at = model::phraseAt(debugger, cpu.pc);
                  if (at.empty())
                      at = fmt::format("{:#x}", cpu.pc);
                  if (cpu.line && cpu.line->file != 0)
                      at += " in " + debugger.debugInfo().lines.files[cpu.line->file].name;
                  labelFitted(at);
              });
    }

    void drawTimeline(const model::Playback& playback, const Box& box) {
        constexpr std::size_t mostInLegend = 10;
        const lab::Debugger& debugger = playback.debugger;
        const std::vector<lab::Procedure>& procedures = debugger.debugInfo().procedures;
        const Panel panel(box, "Agents on the CPUs",
                          "Each bar is one agent's turn on a CPU, until it waits, polls in vain or "
                          "ends. In the gaps the CPU is idle or in the kernel.");
        timeline_.controls();
        std::vector<LegendEntry> entries;
        for (std::size_t n = 0; n < std::min(procedures.size(), mostInLegend); ++n)
            entries.push_back({colourOfProcedure(n), procedures[n].name});
        if (procedures.size() > mostInLegend)
            entries.push_back({colour::panel, "point at a bar for the others"});
        legend(entries);

        const auto& log = playback.recorder.slices();
        const unsigned cpus = playback.recorder.cpusSeen();
        timeline_.begin(playback, cpus,
                        log.first() == 0 || log.entries().empty()
                            ? 0
                            : debugger.timeOf(log.entries().front().end));
        const lab::Clock from = debugger.clockOf(timeline_.shown().from);
        const lab::Clock to = debugger.clockOf(timeline_.shown().to);
        std::vector<float> reached(hardware::mostCpus);
        std::optional<model::Slice> pointed;
        const auto drawSlice = [&](const model::Slice& slice) {
            if (slice.serial == 0 || slice.end < from || slice.start > to)
                return;
            const Box bar =
                timeline_.bar(slice.cpu, debugger.timeOf(slice.start), debugger.timeOf(slice.end));
            if (std::exchange(reached[slice.cpu], bar.to().x) == bar.to().x)
                return;
            const ImU32 ink = colourOfProcedure(slice.procedure);
            fill(bar, ink);
            if (const std::string& name = procedures[slice.procedure].name;
                bar.height() >= em(0.8F) && bar.width() > em(2) &&
                bar.width() > widthOf(name, Font::Small))
                write(bar, name, inkOn(ink), Font::Small);
            if (timeline_.hovered() && bar.hovered())
                pointed = slice;
        };
        std::ranges::for_each(log.entries(), drawSlice);
        for (model::Slice slice : playback.recorder.openSlices()) {
            slice.end = std::max(slice.start, playback.recorder.end());
            drawSlice(slice);
        }
        timeline_.end();
        if (pointed)
            tooltip(fmt::format("{} #{} on CPU {}, for {} from {:.3f} ms",
                                procedures[pointed->procedure].name, pointed->serial, pointed->cpu,
                                model::durationText(debugger.machine().time.microseconds(
                                    pointed->end - pointed->start)),
                                debugger.timeOf(pointed->start) / 1e3));
    }

    Refresh refresh_;
    SourcePanel source_;
    AgentsPanel agents_;
    std::vector<lab::CpuView> cpus_; // those with a process
    Timeline timeline_{5000};
};

} // namespace

std::unique_ptr<View> makeSourceView() {
    return std::make_unique<SourceView>();
}

} // namespace multimax::gui
