#include "lab/json.hpp"
#include "lab/table1/presentation.hpp"

#include <nlohmann/json.hpp>

namespace multimax::lab::table1 {
namespace {

Json seriesJson(const MeasuredSeries& measured) {
    const auto& [series, samples, fit] = measured;
    Json points = Json::array();
    for (std::size_t n = 0; n < samples.size(); ++n) {
        Json point = {{"measured_us", samples[n].microseconds}, {"residual_us", fit.residuals[n]}};
        for (std::size_t v = 0; v < series.variables.size(); ++v)
            point[series.variables[v]] = static_cast<int>(series.points[n].variables[v]);
        if (const std::optional<Shares>& shares = samples[n].shares)
            point.update({{"instructions_us", shares->instructions},
                          {"misses_us", shares->misses},
                          {"lock_waits_us", shares->lockWaits},
                          {"idling_us", shares->idling}});
        for (const Benchmark& benchmark : series.points[n].benchmarks)
            point["programs"].push_back(benchmark.name);
        points.push_back(point);
    }
    return {{"figures", series.figures},
            {"method", series.method},
            {"rms_residual_us", fit.rmsResidual()},
            {"points", points}};
}

} // namespace

std::string toJson(const Measurement& measurement) {
    Json json = {{"median_error", measurement.medianError()},
                 {"within_15_percent", measurement.within(0.15)},
                 {"within_5_percent", measurement.within(0.05)}};
    for (const Figure& figure : measurement.figures) {
        Json entry = {{"id", figure.paper.id},
                      {"paper_us", figure.paper.microseconds},
                      {"measured_us", figure.measuredUs},
                      {"error", figure.error()},
                      {"fitted", figure.fitted()},
                      {"series", figure.series}};
        if (figure.fitted())
            entry["fitted_setting"] = figure.paper.fittedSetting;
        json["figures"].push_back(entry);
    }
    for (const MeasuredSeries& series : measurement.series)
        json["series"].push_back(seriesJson(series));
    json["config"] = configJson(measurement.settings);
    return jsonText(json);
}

} // namespace multimax::lab::table1
