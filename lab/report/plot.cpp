#include "lab/report/plot.hpp"

#include "lab/report/escape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

namespace multimax::lab::report {
namespace {

// Okabe and Ito's colours, which colour-blind readers can tell apart. Markers differ as well.
constexpr std::array palette = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                "#e69f00", "#56b4e9", "#000000"};
constexpr std::array markerPaths = {"m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "m-3-3h6v6h-6z",
                                    "m0-4.5l4 7.5h-8z", "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
                                    "m0 4.5l4-7.5h-8z"};

constexpr double imageWidth = 600, frameLeft = 72, frameRight = 578, frameTop = 40,
                 frameBottom = 330;
constexpr double characterWidth = 7.4, lineHeight = 19;

double widthOf(std::string_view text) {
    return characterWidth * static_cast<double>(characterCount(printable(text)));
}

std::string tickText(double value) {
    return fmt::format("{:.9g}", value);
}

// `x` and `y` are values of the plot; `left` and `top` are places in the image.
class Drawing {
public:
    explicit Drawing(const Plot& plot)
        : plot_(plot), xScale_(plot.x, xValues()), yScale_(plot.y, yValues()) {}

    std::string svg() {
        drawYAxis();
        const double below = drawXAxis();
        // Models lie under the measurements.
        for (const bool models : {true, false})
            for (std::size_t n = 0; n < plot_.series.size(); ++n)
                if (isModel(plot_.series[n].style) == models)
                    drawSeries(n);
        const double height = drawLegend(below);
        return fmt::format(
            R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1:.0f}" )"
            R"(viewBox="0 0 {0} {1:.0f}" role="img" aria-label="{2}" font-family="sans-serif" )"
            R"(font-size="13" fill="#1f2328">
<rect width="100%" height="100%" fill="#fff"/>
<text x="{3}" y="24" font-size="15" font-weight="bold">{2}</text>
{4}</svg>
)",
            imageWidth, height, escapeMarkup(plot_.title), frameLeft, body_);
    }

private:
    static bool isModel(Style style) { return style == Style::Dashed || style == Style::Guide; }

    bool shows(const Point& point) const {
        return plot_.x.shows(point.x) && plot_.y.shows(point.y);
    }

    // The least distance between two bars.
    double barPitch() const {
        std::vector<double> places;
        for (const Series& series : plot_.series)
            for (const Point& point : series.points)
                if (series.style == Style::Bars && shows(point))
                    places.push_back(point.x);
        std::ranges::sort(places);
        std::optional<double> pitch;
        for (std::size_t n = 1; n < places.size(); ++n)
            if (const double gap = places[n] - places[n - 1]; gap > 0)
                pitch = std::min(pitch.value_or(gap), gap);
        return pitch.value_or(1);
    }

    std::vector<double> xValues() const {
        std::vector<double> values;
        for (const Series& series : plot_.series) {
            const double margin = series.style == Style::Bars ? barPitch() / 2 : 0;
            for (const Point& point : series.points)
                values.insert(values.end(), {point.x - margin, point.x + margin});
        }
        return values;
    }

    std::vector<double> yValues() const {
        std::vector<double> values;
        std::map<double, double> stacks;
        for (const Series& series : plot_.series)
            for (const Point& point : series.points)
                if (shows(point))
                    values.push_back(series.style == Style::Bars ? stacks[point.x] += point.y
                                                                 : point.y);
        return values;
    }

    double leftOf(double x) const {
        const auto categories = static_cast<double>(plot_.categories.size());
        return frameLeft + (frameRight - frameLeft) *
                               (categories > 0 ? (x + 0.5) / categories : xScale_.position(x));
    }

    double topOf(double y) const {
        const double position = plot_.y.shows(y) ? yScale_.position(y) : 0;
        return frameBottom - (frameBottom - frameTop) * position;
    }

    void text(double left, double top, std::string_view anchor, std::string_view words,
              int angle = 0) {
        body_ += fmt::format(
            R"svg(<text transform="translate({:.1f} {:.1f}) rotate({})" text-anchor="{}">{}</text>)svg"
            "\n",
            left, top, angle, anchor, escapeMarkup(words));
    }

    void rule(const std::string& path, bool strong) {
        body_ +=
            fmt::format("<path d=\"{}\" stroke=\"{}\"/>\n", path, strong ? "#57606a" : "#e3e7eb");
    }

    void drawYAxis() {
        for (const double tick : yScale_.ticks()) {
            rule(fmt::format("M{} {:.1f}H{}", frameLeft, topOf(tick), frameRight),
                 tick == 0 || tick == yScale_.ticks().front());
            text(frameLeft - 7, topOf(tick) + 4.5, "end", tickText(tick));
        }
        text(16, (frameTop + frameBottom) / 2, "middle", plot_.y.title(), -90);
    }

    // Returns where it ends.
    double drawXAxis() {
        double top = frameBottom + lineHeight;
        if (plot_.categories.empty()) {
            for (const double tick : xScale_.ticks()) {
                rule(fmt::format("M{:.1f} {}V{}", leftOf(tick), frameTop, frameBottom),
                     tick == xScale_.ticks().front());
                text(leftOf(tick), top, "middle", tickText(tick));
            }
        } else {
            const double widest = widthOf(std::ranges::max(plot_.categories, {}, widthOf));
            const bool upright = widest > leftOf(1) - leftOf(0);
            for (std::size_t n = 0; n < plot_.categories.size(); ++n) {
                const double left = leftOf(static_cast<double>(n));
                if (upright)
                    text(left + 4, frameBottom + 7, "end", plot_.categories[n], -90);
                else
                    text(left, top, "middle", plot_.categories[n]);
            }
            top += upright ? widest - 10 : 0;
        }
        text((frameLeft + frameRight) / 2, top + lineHeight, "middle", plot_.x.title());
        return top + lineHeight;
    }

    std::size_t lookOf(std::size_t series) const {
        return plot_.series[series].colour.value_or(series);
    }

    const char* colourOf(std::size_t series) const {
        return plot_.series[series].style == Style::Guide
                   ? "#8c959f"
                   : palette.at(lookOf(series) % palette.size());
    }

    void line(std::size_t series, const std::string& places) {
        const Style style = plot_.series[series].style;
        if (style == Style::Points || style == Style::Bars)
            return;
        const char* dashes = style == Style::Dashed ? "6 4" : "2 3";
        body_ += fmt::format(R"(<polyline points="{}" fill="none" stroke="{}" stroke-width="{}" )"
                             "stroke-dasharray=\"{}\" stroke-linejoin=\"round\"/>\n",
                             places, colourOf(series), isModel(style) ? 1.3 : 2,
                             isModel(style) ? dashes : "none");
    }

    void shape(std::size_t series, const std::string& path, std::string_view note) {
        body_ += fmt::format("<path d=\"{}\" fill=\"{}\"><title>{}</title></path>\n", path,
                             colourOf(series), escapeMarkup(note));
    }

    void marker(std::size_t series, double left, double top, std::string_view note) {
        const Style style = plot_.series[series].style;
        if (style == Style::Points || style == Style::PointsAndLine)
            shape(series,
                  fmt::format("M{:.1f} {:.1f}{}", left, top,
                              markerPaths.at(lookOf(series) % markerPaths.size())),
                  note);
    }

    void bar(std::size_t series, const Point& point, std::string_view note) {
        const double half = 0.4 * barPitch();
        double& stack = stacks_[point.x];
        shape(series,
              fmt::format("M{:.1f} {:.1f}H{:.1f}V{:.1f}H{:.1f}z", leftOf(point.x - half),
                          topOf(stack), leftOf(point.x + half), topOf(stack + point.y),
                          leftOf(point.x - half)),
              note);
        stack += point.y;
    }

    void drawSeries(std::size_t series) {
        std::vector<Point> points = plot_.series[series].points;
        std::erase_if(points, [&](const Point& point) { return !shows(point); });
        std::string places;
        for (const Point& point : points)
            places += fmt::format("{:.1f},{:.1f} ", leftOf(point.x), topOf(point.y));
        line(series, places);
        for (const Point& point : points) {
            const std::string note = fmt::format("{}{}{:.6g}, {:.6g}", point.note,
                                                 point.note.empty() ? "" : ": ", point.x, point.y);
            if (plot_.series[series].style == Style::Bars)
                bar(series, point, note);
            marker(series, leftOf(point.x), topOf(point.y), note);
        }
    }

    // Under the plot, where it hides nothing. Returns the height of the image.
    double drawLegend(double top) {
        constexpr double keyWidth = 24, gap = 6;
        double left = imageWidth;
        for (std::size_t n = 0; n < plot_.series.size(); ++n) {
            const Series& series = plot_.series[n];
            if (series.name.empty())
                continue;
            const double width = keyWidth + gap + widthOf(series.name);
            if (left + width > imageWidth) {
                left = frameLeft;
                top += lineHeight;
            }
            line(n, fmt::format("{0:.1f},{2:.1f} {1:.1f},{2:.1f}", left, left + keyWidth, top));
            marker(n, left + keyWidth / 2, top, series.name);
            if (series.style == Style::Bars)
                shape(n, fmt::format("M{:.1f} {:.1f}m6-6h12v12h-12z", left, top), series.name);
            text(left + keyWidth + gap, top + 4.5, "start", series.name);
            left += width + 2 * gap;
        }
        return top + lineHeight;
    }

    const Plot& plot_;
    Scale xScale_;
    Scale yScale_;
    std::map<double, double> stacks_;
    std::string body_;
};

} // namespace

std::string Plot::svg() const {
    return Drawing(*this).svg();
}

} // namespace multimax::lab::report
