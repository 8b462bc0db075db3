#include "lab/table1/presentation.hpp"
#include "ui/gui/model/words.hpp"
#include "ui/gui/views/view.hpp"
#include "ui/gui/widgets/charts.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

// Starts the work on first sight, and shows how it goes. Returns whether it is over.
template <class Result>
bool supervise(model::Background<Result>& work, const std::function<void()>& start) {
    if (!work.begun())
        start();
    if (work.running()) {
        ImGui::ProgressBar(static_cast<float>(ratio(work.done(), work.total())), {-em(5), 0},
                           fmt::format("{} of {} runs", work.done(), work.total()).c_str());
        ImGui::SameLine();
        if (button("Cancel"))
            work.cancel();
        return false;
    }
    if (work.result() == nullptr || work.done() < work.total()) {
        paragraph(work.error().empty() ? "Cancelled." : work.error(),
                  work.error().empty() ? colour::faint : colour::trouble);
        if (button("Measure again"))
            start();
    }
    return work.result() != nullptr;
}

class PaperView : public View {
public:
    void draw(Context& context, Box area) override {
        model::Workbench& bench = context.bench;
        const Box left = area.cutLeft(area.width() * 0.54F);
        {
            const Panel panel(
                left, "Table 1 of the 1989 paper, beside this machine",
                "Brinch Hansen timed Joyce's operations on a real Multimax. The same measurements "
                "are made here, by running small programs with the present settings.");
            if (supervise(bench.background.table,
                          [&] { bench.background.measureTable(bench.setup()); }))
                drawTable(*bench.background.table.result());
        }
        const Panel panel(area, "Speed-up of " + bench.document.shortName(),
                          "The program's time on one processor, divided by its time on p. Each "
                          "point is a whole run.",
                          "speed-up");
        if (bench.playback() == nullptr)
            label("The program has errors.", colour::faint);
        else if (supervise(bench.background.speedup, [&] {
                     bench.background.measureSpeedup(bench.playback()->program, bench.setup());
                 }))
            drawSpeedup(bench.background.speedup.result()->groups.front());
    }

private:
    static void drawTable(const lab::table1::Measurement& measurement) {
        // Each line of the paper's table may hold several figures.
        std::map<std::string_view, std::string> titles;
        for (const auto* rows : {&lab::table1::operandRows(), &lab::table1::statementRows()}) {
            for (const lab::table1::PaperRow& row : *rows) {
                for (std::size_t column = 0; column < row.columns.size(); ++column) {
                    constexpr std::array kinds{" (simple)", " (real)", " (structured)"};
                    const lab::table1::PaperFormula& formula = row.columns[column];
                    for (std::size_t term = 0; term < formula.terms.size(); ++term)
                        titles[formula.terms[term].id] = fmt::format(
                            "{}{}{}", row.title, row.columns.size() > 1 ? kinds.at(column) : "",
                            term == 0 ? "" : fmt::format(", per {}", formula.variables[term - 1]));
                }
            }
        }
        {
            const UsingFont small(Font::Small);
            paragraph(verdict(measurement), colour::faint);
        }
        table("figures",
              {{"Operation", 0, "m counts words, p processors and n guards"},
               {"Paper (µs)", 4.9F, "", true},
               {"Ours (µs)", 4.6F, "", true},
               {"Error", 3.7F, "", true},
               {"−50% to +50%", 7}},
              measurement.figures.size(), [&](std::size_t n) {
                  const lab::table1::Figure& figure = measurement.figures[n];
                  const ImU32 ink = figure.fitted() ? colour::yellow : colour::text;
                  ImGui::TableNextColumn();
                  labelFitted(titles[figure.paper.id] + (figure.fitted() ? " (* fitted)" : ""),
                              ink);
                  if (figure.fitted())
                      explain(fmt::format("The default of {} was tuned on this figure, so the "
                                          "agreement is no result.",
                                          figure.paper.fittedSetting));
                  for (const std::string& text :
                       {fmt::format("{}", figure.paper.microseconds),
                        fmt::format("{:.1f}", figure.measuredUs),
                        fmt::format("{:+.0f}%", std::round(100 * figure.error()) + 0.0)}) {
                      ImGui::TableNextColumn();
                      labelRight(text, ink);
                  }
                  ImGui::TableNextColumn();
                  Box bar = remainingSpace();
                  bar.bottom = bar.top + ImGui::GetTextLineHeight();
                  const float middle = bar.centre().x;
                  const float end =
                      middle +
                      bar.width() * static_cast<float>(std::clamp(figure.error(), -0.5, 0.5));
                  fill({std::min(middle, end), bar.top + em(0.2F), std::max(middle, end),
                        bar.bottom - em(0.2F)},
                       figure.fitted() ? colour::yellow : colour::sky);
                  fill({middle, bar.top - 1, middle + 1, bar.bottom + 1}, colour::faint);
              });
    }

    static void drawSpeedup(const lab::SweepGroup& group) {
        const auto unfinished =
            std::ranges::find_if(group.points, [](const lab::SweepPoint& point) {
                return !point.done() && point.result.outcome != lab::Outcome::Interrupted;
            });
        if (unfinished != group.points.end())
            paragraph(
                fmt::format(
                    "Runs that did not finish are left out, as with p = {}: {}",
                    unfinished->processors(),
                    (unfinished->result.errors + unfinished->result.report)
                        .substr(
                            0, (unfinished->result.errors + unfinished->result.report).find('\n'))),
                colour::trouble);
        std::vector<LegendEntry> entries{{colour::sky, "measured"},
                                         {colour::faint, "ideal", "p processors, p times as fast"}};
        const lab::AmdahlFit* fit =
            group.amdahl && group.amdahl->meaningful() ? &*group.amdahl : nullptr;
        if (fit != nullptr)
            entries.push_back(
                {colour::orange,
                 fmt::format("Amdahl's law, fitted: {} serial",
                             percentText(fit->serialFraction, 1)),
                 "If a part of the work cannot be shared out, it bounds the speed-up."});
        legend(entries);
        double most = 2;
        double best = 1;
        for (const lab::SweepPoint& point : group.points) {
            most = std::max<double>(most, point.processors());
            best = std::max(best, point.speedup.value_or(0));
        }
        const Chart chart(remainingSpace(), {0, most}, "processors, p",
                          {0, std::ceil(std::max(best, std::min(most, best * 1.4)))},
                          "speed-up (times as fast as on one processor)", true);
        ImDrawList& canvas = *ImGui::GetWindowDrawList();
        const double reach = std::min(most, chart.y.to);
        canvas.AddLine(chart.point(1, 1), chart.point(reach, reach), colour::faint, em(0.1F));
        for (int n = 0; fit != nullptr && n < 80; ++n)
            if (const double p = 1 + (most - 1) * n / 79; fit->speedup(p) <= chart.y.to)
                dot(chart.point(p, fit->speedup(p)), em(0.12F), colour::orange);
        std::optional<ImVec2> last;
        for (const lab::SweepPoint& point : group.points) {
            if (!point.speedup)
                continue;
            const ImVec2 at = chart.point(point.processors(), *point.speedup);
            if (last)
                canvas.AddLine(*last, at, colour::sky, em(0.17F));
            last = at;
            dot(at, em(0.32F), colour::sky);
            if (Box{at.x, at.y, at.x, at.y}.inset(-em(0.7F), -em(0.7F)).hovered())
                tooltip(fmt::format("p = {}: {}, a speed-up of {:.2f}\nThe bus is {} busy; the "
                                    "processors idle for {} of the time and wait for locks for {}.",
                                    point.processors(), model::durationText(point.programUs()),
                                    *point.speedup, percentText(point.busLoad()),
                                    percentText(point.idling()), percentText(point.lockWaiting())));
        }
    }
};

} // namespace

std::unique_ptr<View> makePaperView() {
    return std::make_unique<PaperView>();
}

} // namespace multimax::gui
