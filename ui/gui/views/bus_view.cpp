#include "support/text.hpp"
#include "ui/gui/model/words.hpp"
#include "ui/gui/views/view.hpp"
#include "ui/gui/widgets/charts.hpp"
#include "ui/gui/widgets/text_field.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

class BusView : public View {
public:
    void draw(Context& context, Box area) override {
        Box lower = area.cutBottom(area.height() * 0.42F);
        Box side = area.cutRight(area.width() * 0.3F);
        drawTimeline(context, area);
        {
            const Panel panel(
                side, "Load by kind",
                "The share of its cycles in which the bus carries data, from the program's start.");
            busLoadChart(context.playback());
        }
        drawWaiting(context.playback(), lower.cutRight(side.width()));
        drawLog(context, lower);
    }

private:
    static std::string tell(const model::Playback& playback, const model::BusRecord& record) {
        return model::sentence(record, playback.recorder.names.text(record.name));
    }

    void drawTimeline(const Context& context, const Box& box) {
        const model::Playback& playback = context.playback();
        const lab::Debugger& debugger = playback.debugger;
        const Panel panel(box, "Transactions",
                          "Each bar runs from a CPU's request to its answer. The bus is split: "
                          "other transfers use it while a bank works, so bars overlap.");
        timeline_.controls();
        std::vector<LegendEntry> entries = transactionLegend(true);
        entries.push_back({colour::rule, "waiting",
                           "The part of the time that went to waiting for other transactions."});
        legend(entries);
        const auto& log = playback.recorder.transactions();
        const unsigned cpus = playback.recorder.cpusSeen();
        timeline_.begin(playback, cpus,
                        log.first() == 0 || log.entries().empty()
                            ? 0
                            : debugger.timeOf(log.entries().front().requested));
        const lab::Clock from = debugger.clockOf(timeline_.shown().from);
        const lab::Clock to = debugger.clockOf(timeline_.shown().to);
        const model::BusRecord* pointed = nullptr;
        // Where many fall on one pixel, the first is enough.
        std::vector<float> reached(cpus);
        std::vector<float> marked(hardware::mostCpus);
        for (const model::BusRecord& record : log.entries()) {
            if (record.done < from || record.requested > to)
                continue;
            const double start = debugger.timeOf(record.requested);
            const Box bar = timeline_.bar(record.cpu, start, debugger.timeOf(record.done));
            if (timeline_.hovered() && bar.inset(-2, 0).hovered())
                pointed = &record;
            if (bar.to().x > reached[record.cpu]) {
                reached[record.cpu] = bar.to().x;
                fill(bar, colourOf(record.kind));
                if (record.delay != 0 && bar.width() > 2)
                    fill(timeline_.bar(record.cpu, start,
                                       debugger.timeOf(record.requested + record.delay)),
                         colour::rule);
            }
            for (std::uint64_t losers = record.invalidated; losers != 0; losers &= losers - 1) {
                const Box tick = timeline_.bar(std::countr_zero(losers), start, start);
                if (std::exchange(marked[std::countr_zero(losers)], tick.left) != tick.left)
                    fill({tick.left, tick.top, tick.left + (bar.width() > 2 ? em(0.15F) : 1),
                          tick.bottom},
                         colour::invalidation);
            }
        }
        timeline_.end();
        if (const hardware::TimeBase& time = debugger.machine().time; pointed != nullptr)
            tooltip(fmt::format(
                "{}\nAt {:.4f} ms; it took {}, with {} of waiting", tell(playback, *pointed),
                debugger.timeOf(pointed->requested) / 1e3,
                model::durationText(time.microseconds(pointed->done - pointed->requested)),
                model::durationText(time.microseconds(pointed->delay))));
    }

    static void drawWaiting(const model::Playback& playback, const Box& box) {
        const Panel panel(
            box, "Waiting for the bus",
            "The time by which other transactions have delayed these, from the program's start.");
        const model::Traffic total = playback.recorder.load().total();
        const lab::Clock clocks = playback.debugger.run().statistics().program.clocks;
        const hardware::TimeBase& time = playback.debugger.machine().time;
        const auto cells = [&](std::string_view name, ImU32 ink, std::uint64_t count,
                               std::uint64_t cycles, lab::Clock delay) {
            ImGui::TableNextColumn();
            label(name, ink);
            for (const std::string& figure :
                 {model::grouped(count),
                  percentText(playback.recorder.utilization(cycles, clocks), 1),
                  count == 0 ? "–"
                             : model::durationText(time.microseconds(delay) /
                                                   static_cast<double>(count))}) {
                ImGui::TableNextColumn();
                labelRight(figure);
            }
        };
        Box rest = remainingSpace();
        ImGui::BeginChild("kinds", {0, rest.cutTop(em(7)).height()});
        table("kinds",
              {{"Kind"},
               {"Count", 5.4F, "", true},
               {"Load", 3.2F, "Of the data bus", true},
               {"Mean wait", 4.6F, "", true}},
              model::transactionKinds + 1, [&](std::size_t n) {
                  if (n == model::transactionKinds)
                      return cells("all", colour::text, total.count(), total.cycles(),
                                   total.delay());
                  const auto kind = static_cast<model::Transaction::Kind>(n);
                  cells(model::kindName(kind), colourOf(kind), total.counts[n], total.dataCycles[n],
                        total.delays[n]);
              });
        ImGui::EndChild();
        const lab::Statistics statistics = playback.debugger.run().statistics();
        paragraph(fmt::format("The processors have stalled for {} of their time, waiting for "
                              "earlier transactions to finish.",
                              percentText(ratio(statistics.program.total().busWait,
                                                clocks * statistics.processors),
                                          2)),
                  colour::faint);
    }

    bool drawFilters(unsigned cpus) {
        bool changed = false;
        ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.3F), 0});
        for (std::size_t kind = 0; kind < 3; ++kind) {
            sameLineIfRoom(em(6), em(0.7F));
            changed |= ImGui::Checkbox(
                model::kindName(static_cast<model::Transaction::Kind>(kind)).data(), &kinds_[kind]);
        }
        sameLineIfRoom(em(9), em(0.7F));
        changed |= ImGui::Checkbox("only invalidating", &onlyInvalidating_);
        sameLineIfRoom(em(6), em(0.7F));
        ImGui::SetNextItemWidth(em(6));
        const auto nameOf = [](int cpu) {
            return cpu < 0 ? "all CPUs" : fmt::format("CPU {}", cpu);
        };
        if (ImGui::BeginCombo("##cpu", nameOf(cpu_).c_str())) {
            for (int cpu = -1; cpu < static_cast<int>(cpus); ++cpu)
                if (ImGui::Selectable(nameOf(cpu).c_str(), cpu == cpu_))
                    changed = std::exchange(cpu_, cpu) != cpu;
            ImGui::EndCombo();
        }
        sameLineIfRoom(em(8), em(0.7F));
        const std::string before = needle_;
        textField("filter", needle_, "name contains…");
        ImGui::PopStyleVar();
        return changed || needle_ != before;
    }

    void filter(const model::Recorder& recorder) {
        std::vector<bool> named(recorder.names.count(), true);
        for (model::Names::Id id = 0; id < named.size() && !needle_.empty(); ++id)
            named[id] =
                lowerCase(recorder.names.text(id)).find(lowerCase(needle_)) != std::string::npos;
        rows_.clear();
        for (const model::BusRecord& record : recorder.transactions().entries())
            if (kinds_[static_cast<std::size_t>(record.kind)] &&
                (!onlyInvalidating_ || record.invalidated != 0) &&
                (cpu_ < 0 || static_cast<int>(record.cpu) == cpu_) && named[record.name])
                rows_.push_back(record);
        std::reverse(rows_.begin(), rows_.end());
    }

    void drawLog(const Context& context, const Box& box) {
        const model::Playback& playback = context.playback();
        const Panel panel(box, "Log", "The latest 100,000 transactions, newest first.");
        const bool changed = drawFilters(playback.debugger.machine().cpuCount());
        if (refresh_.due(context) || changed)
            filter(playback.recorder);
        if (rows_.empty())
            return label(playback.recorder.transactions().entries().empty()
                             ? "No transactions yet. Press Run."
                             : "No transaction passes these filters.",
                         colour::faint);
        table("log",
              {{"Time (ms)", 5, "", true},
               {"Kind", 4.6F},
               {"Address", 4.8F, "Physical"},
               {"What happens"},
               {"Wait", 3.8F, "For other transactions", true}},
              rows_.size(), [&](std::size_t n) {
                  const model::BusRecord& record = rows_[n];
                  ImGui::TableNextColumn();
                  labelRight(
                      fmt::format("{:.4f}", playback.debugger.timeOf(record.requested) / 1e3),
                      colour::faint);
                  ImGui::TableNextColumn();
                  labelFitted(model::kindName(record.kind), colourOf(record.kind));
                  ImGui::TableNextColumn();
                  labelFitted(fmt::format("{:#x}", record.address), colour::faint);
                  ImGui::TableNextColumn();
                  labelFitted(tell(playback, record));
                  ImGui::TableNextColumn();
                  labelRight(model::durationText(
                                 playback.debugger.machine().time.microseconds(record.delay)),
                             colour::faint);
              });
    }

    Timeline timeline_{100};
    Refresh refresh_;
    std::vector<model::BusRecord> rows_;
    std::array<bool, model::transactionKinds> kinds_{true, true, true, true};
    bool onlyInvalidating_ = false;
    int cpu_ = -1; // for all
    std::string needle_;
};

} // namespace

std::unique_ptr<View> makeBusView() {
    return std::make_unique<BusView>();
}

} // namespace multimax::gui
