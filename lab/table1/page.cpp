// The plots, and the web page.
#include "lab/report/page.hpp"
#include "lab/table1/presentation.hpp"

#include <fmt/format.h>

namespace multimax::lab::table1 {
namespace {

using report::Style;

double paperValue(const Series& series, const Series::Point& point) {
    double sum = 0;
    for (std::size_t n = 0; n < series.figures.size(); ++n)
        sum += paperMicroseconds(series.figures[n]) * point.terms()[n];
    return sum;
}

// Against the last variable. With two, each value of the first has lines of its own.
report::Plot fitPlot(const MeasuredSeries& measured) {
    const auto& [series, samples, fit] = measured;
    report::Plot plot{
        series.figures.front(), {.label = series.variables.back(), .whole = true}, {"time", "µs"}};
    for (std::size_t n = 0; n < samples.size(); ++n) {
        const Series::Point& point = series.points[n];
        if (n == 0 || point.variables.back() < series.points[n - 1].variables.back()) {
            const auto named = [&](const char* name) { return n == 0 ? name : ""; };
            plot.series.push_back({named("measured"), {}, Style::Points, 0});
            plot.series.push_back({named("our fit"), {}, Style::Line, 0});
            plot.series.push_back({named("paper"), {}, Style::Dashed, 1});
        }
        const auto lines = std::span(plot.series).last(3);
        const double x = point.variables.back();
        lines[0].points.push_back(
            {x, samples[n].microseconds,
             fmt::format("{}, residual {:+.2f}", point.label, fit.residuals[n])});
        lines[1].points.push_back({x, fit.at(point.terms())});
        lines[2].points.push_back({x, paperValue(series, point)});
    }
    return plot;
}

report::Plot errorPlot(const Measurement& measurement) {
    std::vector<Figure> figures = measurement.figures;
    std::ranges::stable_sort(figures, {}, &Figure::error);
    report::Plot plot{"Errors, in order",
                      {.label = "figure", .whole = true},
                      {"error", "%"},
                      {{"measured", {}, Style::Bars}, {"fitted", {}, Style::Bars}}};
    double rank = 0;
    for (const Figure& figure : figures)
        plot.series[figure.fitted() ? 1 : 0].points.push_back(
            {++rank, 100 * figure.error(), std::string(figure.paper.id)});
    return plot;
}

} // namespace

report::Plot comparisonPlot(const Measurement& measurement) {
    report::Plot plot{"Each figure against the paper's",
                      {"paper", "µs", true},
                      {"measured", "µs", true},
                      {{"measured", {}, Style::Points},
                       {"fitted", {}, Style::Points},
                       {"equal", {{1, 1}, {1000, 1000}}, Style::Guide}}};
    for (const Figure& figure : measurement.figures)
        if (!figure.paper.id.starts_with("empty")) // far off the scale, and an input
            plot.series[figure.fitted() ? 1 : 0].points.push_back(
                {figure.paper.microseconds, figure.measuredUs, std::string(figure.paper.id)});
    return plot;
}

report::Plot communicationPlot(const Measurement& measurement) {
    report::Plot plot{
        "One simple communication", {.label = "processors", .whole = true}, {"time", "µs"}};
    const MeasuredSeries& measured =
        measurement.series[measurement.figure("communicate.simple").series];
    const auto add = [&](const char* name, Style style, auto value) {
        plot.series.push_back({name, {}, style});
        for (std::size_t n = 0; n < measured.samples.size(); ++n)
            plot.series.back().points.push_back(
                {measured.series.points[n].variables.front(), value(n)});
    };
    for (const auto& [name, part] :
         {std::pair{"instructions", &Shares::instructions}, std::pair{"misses", &Shares::misses},
          std::pair{"lock waits", &Shares::lockWaits}, std::pair{"idling", &Shares::idling}})
        add(name, Style::Bars,
            [&, share = part](std::size_t n) { return measured.samples[n].shares.value().*share; });
    add("paper", Style::Dashed,
        [&](std::size_t n) { return paperValue(measured.series, measured.series.points[n]); });
    constexpr std::size_t black = 6; // stands out against the bars
    plot.series.back().colour = black;
    return plot;
}

std::string toHtml(const Measurement& measurement) {
    report::Page page("Joyce on the Multimax: the times of 1989, measured again");
    page.paragraph(verdict(measurement));
    page.plot(comparisonPlot(measurement));
    page.plot(errorPlot(measurement));
    page.heading("Table 1");
    page.table(operandTable(measurement));
    page.heading("Other times");
    page.paragraph(
        "s counts an alphabet's symbols, c an agent's channels, n iterations and p processors. "
        "The empty program's time is an input to the model: nearly all of it is the stated cost of "
        "processes.");
    page.table(statementTable(measurement));
    page.heading("Where a communication's time goes");
    page.plot(communicationPlot(measurement));
    page.table(communicationTable(measurement));
    page.heading("Fits");
    page.table(fitTable(measurement));
    for (const MeasuredSeries& measured : measurement.series)
        if (!measured.series.variables.empty())
            page.plot(
                fitPlot(measured),
                (measurement.figure(measured.series.figures.front()).fitted() ? "Fitted: " : "") +
                    measured.series.method);
    page.heading("Programs");
    page.paragraph("The first program behind each figure. `multimax table1 --programs DIR` writes "
                   "out all of them.");
    for (const MeasuredSeries& measured : measurement.series) {
        const Benchmark& first = measured.series.points.front().benchmarks.front();
        page.collapsible(fmt::format("{}: {}", measured.series.figures.front(), first.name),
                         first.source);
    }
    page.heading("Settings");
    page.collapsible("As a file for --config", toToml(measurement.settings));
    return page.html();
}

} // namespace multimax::lab::table1
