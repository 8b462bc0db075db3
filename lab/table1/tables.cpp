#include "lab/table1/presentation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace multimax::lab::table1 {
namespace {

using report::Cell;
using report::number;

std::string rounded(double microseconds) {
    return fmt::format("{:.{}f}", microseconds, std::abs(microseconds) < 99.95 ? 1 : 0);
}

template <class Show>
std::string spell(const PaperFormula& formula, Show show) {
    std::string text;
    for (std::size_t n = 0; n < formula.terms.size(); ++n)
        text += show(formula.terms[n], n == 0 ? "" : " + ",
                     n == 0 ? "" : formula.variables.substr(n - 1, 1));
    return text;
}

// Three lines for each of the paper's.
report::Table inPaperLayout(const Measurement& measurement, const std::vector<PaperRow>& rows,
                            std::vector<std::string> columns) {
    report::Table table(std::move(columns));
    for (const PaperRow& row : rows) {
        std::vector<Cell> paper{std::string(row.title), "paper"}, ours{"", "ours"},
            errors{"", "error"};
        for (const PaperFormula& formula : row.columns) {
            using Text = std::string_view;
            paper.emplace_back(
                spell(formula, [](const PaperFigure& term, Text plus, Text variable) {
                    return fmt::format("{}{}{}", plus, term.microseconds, variable);
                }));
            ours.emplace_back(
                spell(formula, [&](const PaperFigure& term, Text plus, Text variable) {
                    const Figure& figure = measurement.figure(term.id);
                    return fmt::format("{}{}{}{}", plus, rounded(figure.measuredUs), variable,
                                       figure.fitted() ? "*" : "");
                }));
            errors.emplace_back(spell(formula, [&](const PaperFigure& term, Text plus, Text) {
                const Figure& figure = measurement.figure(term.id);
                const long percent = std::lround(100 * figure.error());
                return fmt::format("{}{}{}%{}", plus.empty() ? "" : ", ", percent > 0 ? "+" : "",
                                   percent, figure.fitted() ? "*" : "");
            }));
        }
        for (const auto& line : {paper, ours, errors})
            table.add(line);
    }
    return table;
}

} // namespace

report::Table operandTable(const Measurement& measurement) {
    return inPaperLayout(
        measurement, operandRows(),
        {"Times in µs", "", "Simple (1 word)", "Real (2 words)", "Structured (m words)"});
}

report::Table statementTable(const Measurement& measurement) {
    return inPaperLayout(measurement, statementRows(),
                         {"Times in µs", "", "Without expressions and inner statements"});
}

report::Table fitTable(const Measurement& measurement) {
    report::Table table(
        {"Least-squares fit", "Over", "Points", "RMS residual (µs)", "Largest (µs)"});
    for (const auto& [series, samples, fit] : measurement.series) {
        std::vector<std::string> ranges;
        for (std::size_t n = 0; n < series.variables.size(); ++n)
            ranges.push_back(fmt::format("{} = {}..{}", series.variables[n],
                                         series.points.front().variables[n],
                                         series.points.back().variables[n]));
        if (!ranges.empty())
            table.add({series.figures.front(), fmt::format("{}", fmt::join(ranges, ", ")),
                       number(static_cast<double>(samples.size())), number(fit.rmsResidual(), 2),
                       number(fit.largestResidual(), 2)});
    }
    return table;
}

report::Table communicationTable(const Measurement& measurement) {
    report::Table table({"p", "One simple communication (µs)", "Instructions", "Misses",
                         "Lock waits", "Idling", "Residual"});
    const auto& [series, samples, fit] =
        measurement.series[measurement.figure("communicate.simple").series];
    for (std::size_t n = 0; n < samples.size(); ++n) {
        const Shares& shares = samples[n].shares.value();
        table.add({number(series.points[n].variables.front()), number(samples[n].microseconds, 1),
                   number(shares.instructions, 1), number(shares.misses, 1),
                   number(shares.lockWaits, 1), number(shares.idling, 1),
                   number(fit.residuals[n], 1)});
    }
    return table;
}

std::string verdict(const Measurement& measurement) {
    const std::size_t all = measurement.figures.size();
    const std::size_t fitted = std::ranges::count_if(measurement.figures, &Figure::fitted);
    return fmt::format(
        "Median error {:.1f}%; of {} figures, {} are within 15% and {} within 5%.\n"
        "* Fitted: the default of a setting was tuned on this figure, so it is no result.\n"
        "Without those {}: median error {:.1f}%; of {}, {} are within 15% and {} within 5%.\n"
        "The kernel is a reconstruction, written with the paper's table in view.\n",
        100 * measurement.medianError(), all, measurement.within(0.15), measurement.within(0.05),
        fitted, 100 * measurement.medianError(false), all - fitted, measurement.within(0.15, false),
        measurement.within(0.05, false));
}

std::string toText(const Measurement& measurement) {
    return fmt::format("{}\n{}\n{}\n{}\n{}", operandTable(measurement).text(),
                       statementTable(measurement).text(), fitTable(measurement).text(),
                       communicationTable(measurement).text(), verdict(measurement));
}

std::string toCsv(const Measurement& measurement) {
    report::Table table({"id", "paper_us", "measured_us", "error", "fitted", "fitted_setting",
                         "points", "rms_residual_us", "method"});
    for (const Figure& figure : measurement.figures) {
        const MeasuredSeries& series = measurement.series[figure.series];
        table.add({std::string(figure.paper.id), number(figure.paper.microseconds),
                   number(figure.measuredUs), number(figure.error()),
                   figure.fitted() ? "true" : "false", std::string(figure.paper.fittedSetting),
                   number(static_cast<double>(series.samples.size())),
                   number(series.fit.rmsResidual()), series.series.method});
    }
    return table.csv();
}

std::string toText(const Prediction& prediction) {
    const double error =
        prediction.paperUs > 0 ? prediction.measuredUs / prediction.paperUs - 1 : 0;
    return fmt::format("the paper's figures add up to  {:12.0f} µs\n"
                       "the same operations took       {:12.0f} µs ({:+.1f}%)\n"
                       "those with no figure took      {:12.0f} µs\n",
                       prediction.paperUs, prediction.measuredUs, 100 * error,
                       prediction.uncoveredUs);
}

} // namespace multimax::lab::table1
