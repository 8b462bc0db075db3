#include "lab/experiments/sweep_report.hpp"

#include "lab/report/escape.hpp"
#include "lab/report/page.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace multimax::lab {
namespace {

constexpr std::size_t mostOutputBytesShown = 20'000;
constexpr double poorFitError = 0.1;

// A figure of a point that is done. What is not finite is left out of tables and plots.
using Measure = double (*)(const SweepPoint&);

double millisecondsOf(const SweepPoint& point) {
    return point.programUs() / 1e3;
}

double speedupOf(const SweepPoint& point) {
    return point.speedup.value_or(NAN);
}

std::vector<report::Cell> rowOf(const SweepPoint& point) {
    if (!point.done())
        return {report::number(point.processors()), std::string(nameOf(point.result.outcome))};
    return {
        report::number(point.processors()),       report::number(millisecondsOf(point), 3),
        report::number(speedupOf(point), 2),      report::percent(point.efficiency().value_or(NAN)),
        report::percent(point.hitRate(), 2),      report::percent(point.busLoad()),
        report::percent(point.lockWaiting()),     report::percent(point.idling()),
        point.outputDiffers ? "other output" : ""};
}

report::Table tableOf(const SweepGroup& group) {
    report::Table table({"processors", "time (ms)", "speed-up", "efficiency", "hit rate",
                         "bus load", "lock waiting", "idle", ""});
    for (const SweepPoint& point : group.points)
        table.add(rowOf(point));
    return table;
}

bool listsBaseline(const SweepGroup& group) {
    return std::ranges::count(group.points, 1U, &SweepPoint::processors) != 0;
}

std::string amdahlRemark(const AmdahlFit& fit, const SweepGroup& group) {
    if (!fit.meaningful())
        return fmt::format("Amdahl's law does not apply: {} (serial fraction {:.2f}%).",
                           fit.serialFraction > 1 ? "more processors take longer than one"
                                                  : "the speed-up is linear or better",
                           100 * fit.serialFraction);
    const auto fitted = std::ranges::count_if(group.points, [](const SweepPoint& point) {
        return point.speedup && point.processors() > 1;
    });
    const std::string quality =
        fitted == 1 ? "from one point"
                    : fmt::format("{} {:.1f}%",
                                  fit.largestError > poorFitError ? "a poor fit, off by up to"
                                                                  : "times fit within",
                                  100 * fit.largestError);
    return fmt::format("Amdahl's law: serial fraction {:.2f}%, speed-up limit {:.1f}; {}.",
                       100 * fit.serialFraction, 1 / fit.serialFraction, quality);
}

std::vector<std::string> remarksOn(const SweepGroup& group) {
    std::vector<std::string> remarks;
    if (!group.baseline.done())
        remarks.push_back(fmt::format("No speed-up is known: the outcome on one processor is {}.",
                                      nameOf(group.baseline.result.outcome)));
    else if (!listsBaseline(group))
        remarks.push_back(fmt::format("One processor takes {:.3f} ms{}.",
                                      millisecondsOf(group.baseline),
                                      group.baseline.outputDiffers ? ", with other output" : ""));
    if (group.amdahl)
        remarks.push_back(amdahlRemark(*group.amdahl, group));
    return remarks;
}

constexpr std::string_view differingOutputs =
    "The outputs differ between points, so they may not all have done the same work.";

report::Plot plotOf(const Sweep& sweep, const std::string& title, const report::Axis& axis,
                    Measure measure) {
    report::Plot plot{title, {.label = "processors", .whole = true}, axis};
    for (const SweepGroup& group : sweep.groups) {
        report::Series& series = plot.series.emplace_back();
        series.name = group.combination.name();
        for (const SweepPoint& point : group.points)
            if (point.done())
                series.points.push_back(
                    {static_cast<double>(point.processors()), measure(point), series.name});
    }
    return plot;
}

report::Table settingsTable(const Combination& combination) {
    report::Table table({"setting", "value", "unit", "default"});
    const std::vector<SettingInfo> defaults = Settings().list();
    const std::vector<SettingInfo> used = combination.settings.list();
    for (std::size_t n = 0; n < used.size(); ++n) {
        const bool varied =
            std::ranges::count(combination.varied, used[n].key, &SettingInfo::key) != 0;
        const bool changed = varied || used[n].value != defaults[n].value;
        table.add({used[n].key, varied ? "varied" : toText(used[n].value), used[n].unit,
                   changed ? toText(defaults[n].value) : "the same"});
    }
    return table;
}

void addPlots(report::Page& page, const Sweep& sweep) {
    page.plot(speedupPlot(sweep),
              "The time on one processor with the same settings, over the time on these.");
    page.plot(plotOf(sweep, "Time", {"simulated time", "ms"}, millisecondsOf),
              "From the program's start, once every processor is up, to its end.");
    page.plot(
        plotOf(sweep, "Efficiency", {"efficiency", "%"},
               [](const SweepPoint& point) { return 100 * point.efficiency().value_or(NAN); }),
        "Speed-up for each processor.");
    page.plot(plotOf(sweep, "Cache misses", {"100 − hit rate", "%"},
                     [](const SweepPoint& point) { return 100 * (1 - point.hitRate()); }),
              "A processor that idles or waits for a lock spins in its cache, and each of those "
              "reads is a hit. The hit rate can therefore rise as less work is done.");
    page.plot(plotOf(sweep, "Bus load", {"data cycles taken", "%"},
                     [](const SweepPoint& point) { return 100 * point.busLoad(); }),
              "The share of the Nanobus's data cycles that are in use.");
    page.plot(plotOf(sweep, "Lock waiting", {"share of processor time", "%"},
                     [](const SweepPoint& point) { return 100 * point.lockWaiting(); }),
              "Time in the kernel's lock loops. An assembly program's own locks are not seen.");
}

} // namespace

report::Plot speedupPlot(const Sweep& sweep) {
    report::Plot plot =
        plotOf(sweep, "Speed-up of " + std::filesystem::path(sweep.program).filename().string(),
               {"speed-up"}, speedupOf);
    if (sweep.groups.size() == 1 && plot.series.front().name.empty())
        plot.series.front().name = "measured";
    double highest = 1;
    unsigned most = 1;
    for (const SweepGroup& group : sweep.groups) {
        for (const SweepPoint& point : group.points) {
            highest = std::max(highest, point.speedup.value_or(1));
            most = std::max(most, point.processors());
        }
    }
    for (std::size_t n = 0; n < sweep.groups.size(); ++n) {
        const std::optional<AmdahlFit>& fit = sweep.groups[n].amdahl;
        if (!fit || !fit->meaningful())
            continue;
        report::Series curve{fmt::format("Amdahl, {:.1f}% serial", 100 * fit->serialFraction),
                             {},
                             report::Style::Dashed,
                             n};
        for (unsigned quarters = 4; quarters <= 4 * most; ++quarters)
            curve.points.push_back({quarters / 4.0, fit->speedup(quarters / 4.0)});
        plot.series.push_back(curve);
    }
    // It stops at the measurements' height, which it would otherwise dwarf.
    const double end = std::min<double>(most, std::ceil(highest));
    plot.series.push_back({"linear", {{0, 0}, {end, end}}, report::Style::Guide});
    return plot;
}

std::string problemsOf(const Sweep& sweep) {
    std::string text;
    for (const SweepGroup& group : sweep.groups) {
        // Neighbours that went wrong in the same words share them.
        std::vector<std::pair<std::vector<unsigned>, std::string>> problems;
        const auto note = [&](const SweepPoint& point) {
            if (point.done() || point.result.outcome == Outcome::Interrupted)
                return;
            const std::string message = point.result.errors + point.result.report;
            if (problems.empty() || problems.back().second != message)
                problems.push_back({{}, message});
            problems.back().first.push_back(point.processors());
        };
        if (!listsBaseline(group))
            note(group.baseline);
        std::ranges::for_each(group.points, note);
        for (const auto& [processors, message] : problems)
            text += fmt::format("With -p {}{}{}:\n{}", fmt::join(processors, ","),
                                group.combination.varied.empty() ? "" : " and ",
                                group.combination.name(), printable(message, "\t\n"));
    }
    return text;
}

std::string toText(const Sweep& sweep) {
    std::string text = printable(sweep.program) + "\n";
    for (const SweepGroup& group : sweep.groups) {
        text += "\n";
        if (!group.combination.varied.empty())
            text += group.combination.name() + "\n";
        text += tableOf(group).text();
        for (const std::string& remark : remarksOn(group))
            text += remark + "\n";
    }
    if (sweep.outputsDiffer())
        text += fmt::format("\n{}\n", differingOutputs);
    return text;
}

std::string toHtml(const Sweep& sweep) {
    report::Page page("Sweep of " + sweep.program);
    page.paragraph("Each point is one run on an emulated Encore Multimax. All times are simulated, "
                   "and leave out the start and the exit of the processes that run Joyce.");
    if (sweep.options.seed != 0)
        page.paragraph(fmt::format("Seed {} adds random delays to every run.", sweep.options.seed));
    if (sweep.worst() != Outcome::Done)
        page.paragraph("Some runs did not finish. The plots leave them out.");
    if (sweep.outputsDiffer())
        page.paragraph(differingOutputs);
    addPlots(page, sweep);
    for (const SweepGroup& group : sweep.groups) {
        page.heading(group.combination.varied.empty() ? "Measurements" : group.combination.name());
        page.table(tableOf(group));
        for (const std::string& remark : remarksOn(group))
            page.paragraph(remark);
    }
    if (const std::string problems = problemsOf(sweep); !problems.empty()) {
        page.heading("Runs that did not finish");
        page.preformatted(problems);
    }
    page.heading("Details");
    page.collapsible("Settings", settingsTable(sweep.groups.at(0).combination).text());
    if (const auto& output = sweep.output; output && !output->empty())
        page.collapsible("The program's output",
                         output->substr(0, mostOutputBytesShown) +
                             (output->size() > mostOutputBytesShown ? "\n..." : ""));
    return page.html();
}

} // namespace multimax::lab
