#include "ui/gui/widgets/charts.hpp"

#include "lab/report/axis.hpp"
#include "ui/gui/model/words.hpp"

#include <fmt/core.h>

namespace multimax::gui {
namespace {

constexpr double shortestSpan = 1; // microseconds
constexpr double longestSpan = 1e7;

void forEachTick(const Range& range, float most, double leastStep,
                 const std::function<void(double, const std::string&)>& visit) {
    const double step =
        std::max(leastStep, lab::report::roundedUp(range.span() / std::max(1.0F, most)));
    const int decimals = std::max(0, static_cast<int>(-std::floor(std::log10(step) + 1e-9)));
    for (auto n = static_cast<std::int64_t>(std::ceil(range.from / step - 1e-9));
         static_cast<double>(n) * step <= range.to + step * 1e-6; ++n)
        visit(static_cast<double>(n) * step,
              fmt::format("{:.{}f}", static_cast<double>(n) * step, decimals));
}

// Below the area.
void drawAcrossAxis(const Box& area, const Range& range, std::string_view title, float emsApart,
                    double leastStep) {
    const float line = heightOf(Font::Small);
    forEachTick(range, area.width() / em(emsApart), leastStep,
                [&](double value, const std::string& text) {
                    const float x = range.place(value, area.left, area.right);
                    const float half = widthOf(text, Font::Small) / 2;
                    fill({x, area.top, x + 1, area.bottom + 3}, colour::raised);
                    if (x + half <= area.right + em(0.9F))
                        write({x - half, area.bottom + 3, x + half, area.bottom + 3 + line}, text,
                              colour::faint, Font::Small);
                });
    write({area.left, area.bottom + 3 + line, area.right, area.bottom + 3 + 2 * line}, title,
          colour::faint, Font::Small);
}

} // namespace

Chart::Chart(Box box, Range across, std::string_view acrossTitle, Range up,
             std::string_view upTitle, bool wholeAcross)
    : x(across), y(up) {
    write(box.cutTop(em(1), em(0.45F)), upTitle, colour::faint, Font::Small, 0);
    area = {box.left + em(2.2F), box.top, box.right - em(0.6F),
            std::max(box.bottom - em(2), box.top + 1)};
    fill(area, colour::well);
    drawAcrossAxis(area, x, acrossTitle, 3, wholeAcross ? 1 : 0);
    forEachTick(y, area.height() / em(1.4F), 0, [&](double value, const std::string& text) {
        const float at = y.place(value, area.bottom, area.top);
        fill({area.left - 3, at, area.right, at + 1}, colour::raised);
        write({box.left - em(0.4F), at - em(0.5F), area.left - em(0.3F), at + em(0.5F)}, text,
              colour::faint, Font::Small, 1);
    });
}

void busLoadChart(const model::Playback& playback) {
    using model::Traffic;
    const model::Recorder& recorder = playback.recorder;
    const hardware::TimeBase& time = playback.debugger.machine().time;
    const lab::Clock width = recorder.load().intervalClocks();
    const lab::Clock end =
        recorder.end() -
        std::min(recorder.end(), playback.debugger.programStart().value_or(recorder.end()));
    // The last interval is left out until it is whole.
    const std::span intervals =
        std::span(recorder.load().intervals())
            .first(std::min<std::size_t>(recorder.load().intervals().size(), end / width));
    double highest = 0.05;
    for (const Traffic& interval : intervals)
        highest = std::max(highest, recorder.utilization(interval.cycles(), width));
    legend(transactionLegend(false));
    const double milliseconds = time.microseconds(width) / 1e3;
    const Chart chart(
        remainingSpace(), {0, std::max(time.microseconds(end) / 1e3, 10 * milliseconds)},
        "simulated time (ms)", {0, std::min(100.0, lab::report::roundedUp(100 * highest))},
        "data bus in use (%)");
    for (std::size_t n = 0; n < intervals.size(); ++n) {
        const double from = static_cast<double>(n) * milliseconds;
        double below = 0;
        for (std::size_t kind = 0; kind < model::transactionKinds; ++kind) {
            const double above =
                std::min(chart.y.to,
                         below + 100 * recorder.utilization(intervals[n].dataCycles[kind], width));
            const ImVec2 corner = chart.point(from, above);
            const ImVec2 opposite = chart.point(from + milliseconds, std::exchange(below, above));
            fill({corner.x, corner.y, opposite.x, opposite.y},
                 colourOf(static_cast<model::Transaction::Kind>(kind)));
        }
    }
    if (!chart.area.hovered())
        return;
    const double at = chart.x.valueAt(ImGui::GetMousePos().x, chart.area.left, chart.area.right);
    if (const auto n = static_cast<std::size_t>(std::max(0.0, at / milliseconds));
        n < intervals.size())
        tooltip(fmt::format(
            "At {:.3f} ms the data bus is {} busy.\n{} reads, {} writes and {} interlocks in {}",
            at, percentText(recorder.utilization(intervals[n].cycles(), width), 1),
            intervals[n].counts[0], intervals[n].counts[1], intervals[n].counts[2],
            model::durationText(1e3 * milliseconds)));
}

void Timeline::controls() {
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {em(0.4F), 0});
    ImGui::SameLine(0, em(1));
    if (button("Zoom in", "Or turn the wheel over the timeline. Drag to pan."))
        span_ = std::max(shortestSpan, span_ / 2);
    ImGui::SameLine();
    if (button("Zoom out", "Or turn the wheel over the timeline. Drag to pan."))
        span_ = std::min(longestSpan, span_ * 2);
    ImGui::SameLine();
    if (button("Now", "Follow the present again", end_.has_value()))
        end_.reset();
    ImGui::PopStyleVar();
}

void Timeline::handleMouse(double now) {
    ImGui::SetCursorScreenPos(area_.from());
    ImGui::InvisibleButton("timeline",
                           {std::max(1.0F, area_.width()), std::max(1.0F, area_.height())});
    hovered_ = ImGui::IsItemHovered() && !ImGui::IsItemActive();
    const ImGuiIO& io = ImGui::GetIO();
    if (hovered_ && io.MouseWheel != 0) {
        const double before = span_;
        span_ = std::clamp(span_ * std::pow(0.75, io.MouseWheel), shortestSpan, longestSpan);
        end_ = shown_.to + (span_ - before) * (area_.right - io.MousePos.x) / area_.width();
    }
    if (ImGui::IsItemActive() && ImGui::IsMouseDragging(0))
        end_ = shown_.to - span_ * io.MouseDelta.x / area_.width();
    if (end_ && *end_ >= now)
        end_.reset();
}

void Timeline::begin(const model::Playback& playback, unsigned rows, double earliest) {
    const Box box = remainingSpace();
    rows_ = rows;
    area_ = {box.left + em(3.3F), box.top, box.right - em(0.6F),
             std::max(box.top + 1, box.bottom - em(2))};
    const double now = playback.debugger.timeOf(playback.recorder.end());
    handleMouse(now);
    shown_.to = std::max(end_.value_or(now), span_);
    shown_.from = shown_.to - span_;

    fill(area_, colour::well);
    const float pitch = area_.height() / static_cast<float>(rows);
    const auto every = static_cast<unsigned>(std::ceil(em(0.8F) / pitch));
    for (unsigned row = 0; row < rows; ++row) {
        const float top = area_.top + pitch * static_cast<float>(row);
        if (row % 2 == 1)
            fill({area_.left, top, area_.right, top + pitch},
                 mix(colour::well, colour::panel, 0.7));
        if (row % every == 0)
            write({box.left - em(0.3F), top, area_.left - em(0.3F), top + pitch},
                  fmt::format("CPU {}", row), colour::faint, Font::Small, 1);
    }
    drawAcrossAxis(area_, {shown_.from / 1e3, shown_.to / 1e3}, "simulated time (ms)", 5, 0);
    ImGui::GetWindowDrawList()->PushClipRect(area_.from(), area_.to(), true);
    if (earliest > shown_.from) {
        const Box lost{area_.left, area_.top,
                       std::min(area_.right, shown_.place(earliest, area_.left, area_.right)),
                       area_.bottom};
        fill(lost, colour::raised);
        write(lost, "no longer kept: go back with the time bar to see it", colour::faint,
              Font::Small);
    }
}

void Timeline::end() const {
    ImGui::GetWindowDrawList()->PopClipRect();
}

Box Timeline::bar(unsigned row, double from, double to) const {
    const float pitch = area_.height() / static_cast<float>(rows_);
    const float margin = std::max(pitch >= 5 ? 0.5F + pitch * 0.06F : 0, (pitch - em(2.5F)) / 2);
    const float left =
        std::floor(std::max(area_.left - 1, shown_.place(from, area_.left, area_.right)));
    const float top = area_.top + pitch * static_cast<float>(row);
    return {left, top + margin,
            std::max(left + 1, std::min(area_.right, shown_.place(to, area_.left, area_.right))),
            top + pitch - margin};
}

} // namespace multimax::gui
