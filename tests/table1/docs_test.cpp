// The figures that the docs give are those that are measured, whatever they are.
#include "lab/table1/prediction.hpp"
#include "support/files.hpp"
#include "tests/running.hpp"
#include "tests/table1/standard.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace multimax::lab::table1 {
namespace {

// As one line, so that a sentence may be broken anywhere.
std::string pageText(const std::string& path) {
    std::string text = readFile(SOURCE_DIR "/" + path);
    std::ranges::replace(text, '\n', ' ');
    return text;
}

bool isMiss(const Figure& figure) {
    return std::abs(figure.error()) > 0.15;
}

// As in "15 + 2.8m / **8.9 + 1.3m**".
std::string cellFor(const PaperFormula& formula) {
    std::vector<std::string> paper, ours;
    bool missed = false;
    for (const PaperFigure& term : formula.terms) {
        const Figure& figure = standard().figure(term.id);
        const auto variable = paper.empty() ? "" : formula.variables.substr(paper.size() - 1, 1);
        paper.push_back(fmt::format("{}{}", term.microseconds, variable));
        ours.push_back(fmt::format("{:.{}f}{}{}", figure.measuredUs,
                                   figure.measuredUs < 100 ? 1 : 0, variable,
                                   figure.fitted() ? "\\*" : ""));
        missed |= isMiss(figure);
    }
    return fmt::format("{0} / {2}{1}{2}", fmt::join(paper, " + "), fmt::join(ours, " + "),
                       missed ? "**" : "");
}

} // namespace

TEST_CASE("The page's tables hold the measured figures, row by row") {
    const std::string page = pageText("docs/table1.md");
    std::size_t reached = 0;
    for (const auto* rows : {&operandRows(), &statementRows()}) {
        for (const PaperRow& row : *rows) {
            std::string cells = "|";
            for (const PaperFormula& formula : row.columns)
                cells += formula.terms.empty() ? " |" : " " + cellFor(formula) + " |";
            INFO(row.title << ": " << cells);
            reached = page.find(cells, reached + 1);
            REQUIRE(reached != std::string::npos);
        }
    }
}

TEST_CASE("The headlines are the measured ones") {
    const Measurement& table = standard();
    const auto fitted = std::ranges::count_if(table.figures, &Figure::fitted);
    CHECK_THAT(
        pageText("docs/table1.md"),
        testing::Contains(fmt::format(
            "The median error is {:.1f}%. Of the 56 figures, {} are within 15% and {} within "
            "5%.** The {} marked \\* are fitted. Of the other {}, {} are within 15%, and "
            "their median error is {:.1f}%.",
            100 * table.medianError(), table.within(0.15), table.within(0.05), fitted, 56 - fitted,
            table.within(0.15, false), 100 * table.medianError(false))));
    CHECK_THAT(pageText("README.md"),
               testing::Contains(fmt::format(
                   "Of the paper's 56 timings, {} are reproduced within 15%, and the median error "
                   "is {:.1f}%. That includes {} that are fitted. The {} [misses]",
                   table.within(0.15), 100 * table.medianError(), fitted,
                   std::ranges::count_if(table.figures, isMiss))));
}

TEST_CASE("The page accounts for each miss, in clocks") {
    const std::string page = pageText("docs/table1.md");
    for (const Figure& figure : standard().figures) {
        const std::string clocks = fmt::format(
            "| {:.0f} | {:.0f} |", 15 * figure.paper.microseconds, 15 * figure.measuredUs);
        INFO(figure.paper.id << ": " << clocks);
        CHECK((page.find(clocks) != std::string::npos) == isMiss(figure));
    }
}

TEST_CASE("Whole programs differ from the paper's sum as the page says") {
    const std::string name = GENERATE("mandelbrot", "primes", "matrix", "server", "fibonacci");
    const Prediction prediction = predict(loadProgram("example:" + name), {});
    const double percent = 100 * (prediction.measuredUs / prediction.paperUs - 1);
    INFO(name << ": " << percent);
    CHECK(pageText("docs/table1.md")
              .find(fmt::format("| `{}` | {}{:.1f}% |", name, percent < 0 ? "−" : "+",
                                std::abs(percent))) != std::string::npos);
    CHECK(prediction.measuredUs + prediction.uncoveredUs ==
          Approx(prediction.result.statistics.programUs()).epsilon(0.005));
    CHECK(prediction.uncoveredUs < 0.04 * prediction.measuredUs);
}

} // namespace multimax::lab::table1
