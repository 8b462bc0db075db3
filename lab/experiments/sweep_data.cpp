#include "lab/experiments/sweep_data.hpp"

#include "lab/json.hpp"
#include "lab/report/table.hpp"

#include <nlohmann/json.hpp>

namespace multimax::lab {
namespace {

Json valueOrNull(std::optional<double> value) {
    return value ? Json(*value) : Json();
}

Json variedJson(const Combination& combination) {
    const Json config = configJson(combination.settings);
    Json varied = Json::object();
    for (const SettingInfo& setting : combination.varied)
        varied[setting.key] = config[setting.key];
    return varied;
}

// What JSON and CSV both give.
Json figuresOf(const SweepPoint& point) {
    const Statistics& statistics = point.result.statistics;
    const CpuActivity total = statistics.program.total();
    return {{"processors", point.processors()},
            {"outcome", nameOf(point.result.outcome)},
            {"program_us", point.programUs()},
            {"speedup", valueOrNull(point.speedup)},
            {"efficiency", valueOrNull(point.efficiency())},
            {"hit_rate", point.hitRate()},
            {"bus_utilization", point.busLoad()},
            {"lock_wait_share", point.lockWaiting()},
            {"idle_share", point.idling()},
            {"lock_wait_us", statistics.microseconds(total.lockWait)},
            {"bus_wait_us", statistics.microseconds(total.busWait)},
            {"bus_reads", statistics.program.bus.reads},
            {"bus_writes", statistics.program.bus.writes},
            {"bus_interlocked", statistics.program.bus.interlocked},
            {"cache_misses", total.misses},
            {"communications", statistics.tasks().communications},
            {"simulated_us", statistics.simulatedUs()},
            {"output_differs", point.outputDiffers}};
}

Json pointJson(const SweepPoint& point, std::size_t group) {
    Json json = figuresOf(point);
    json["message"] = point.result.errors + point.result.report;
    json["group"] = group;
    json["config"] = configJson(point.result.statistics.settings);
    return json;
}

Json amdahlJson(const std::optional<AmdahlFit>& fit) {
    if (!fit)
        return nullptr;
    return {{"serial_fraction", fit->serialFraction},
            {"speedup_limit", fit->meaningful() ? Json(1 / fit->serialFraction) : Json()},
            {"largest_error", fit->largestError}};
}

Json csvRow(const Sweep& sweep, const SweepGroup& group, const SweepPoint& point) {
    Json row = {{"program", sweep.program}};
    row.update(variedJson(group.combination));
    row.update(figuresOf(point));
    row["amdahl_serial_fraction"] = group.amdahl ? Json(group.amdahl->serialFraction) : Json();
    return row;
}

report::Cell csvCell(const Json& value) {
    if (value.is_number())
        return report::number(value.get<double>());
    if (value.is_string())
        return value.get<std::string>();
    return value.is_null() ? "" : value.dump();
}

} // namespace

std::string toJson(const Sweep& sweep) {
    Json groups = Json::array();
    Json points = Json::array();
    for (const SweepGroup& group : sweep.groups) {
        for (const SweepPoint& point : group.points)
            points.push_back(pointJson(point, groups.size()));
        groups.push_back({{"varied", variedJson(group.combination)},
                          {"amdahl", amdahlJson(group.amdahl)},
                          {"baseline", figuresOf(group.baseline)}});
    }
    return jsonText({{"program", sweep.program},
                     {"seed", sweep.options.seed},
                     {"outcome", nameOf(sweep.worst())},
                     {"outputs_differ", sweep.outputsDiffer()},
                     {"groups", groups},
                     {"points", points}});
}

std::string toCsv(const Sweep& sweep) {
    const Json model = csvRow(sweep, sweep.groups.at(0), sweep.groups.at(0).baseline);
    std::vector<std::string> columns;
    for (const auto& item : model.items())
        columns.push_back(item.key());
    report::Table table(columns);
    for (const SweepGroup& group : sweep.groups) {
        for (const SweepPoint& point : group.points) {
            const Json row = csvRow(sweep, group, point);
            std::vector<report::Cell> cells(row.size());
            std::transform(row.begin(), row.end(), cells.begin(), csvCell);
            table.add(cells);
        }
    }
    return table.csv();
}

} // namespace multimax::lab
