#include "lab/table1/measurement.hpp"

#include "support/errors.hpp"

#include <set>

namespace multimax::lab::table1 {
namespace {

constexpr unsigned papersProcessors = 18;

std::vector<Series> planFor(const Settings& settings) {
    if (settings.hardware.cpus < 2)
        throw InputError("Table 1 has figures that grow with the processors, so machine.cpus must "
                         "be at least 2");
    return plan(std::min(settings.hardware.cpus, papersProcessors));
}

MeasuredSeries evaluate(const Series& series, const Observations& observations) {
    MeasuredSeries result{series, {}, {}};
    std::vector<Observation> equations;
    for (const Series::Point& point : series.points) {
        result.samples.push_back(point.evaluate(observations));
        equations.push_back({point.terms(), result.samples.back().microseconds});
    }
    result.fit = leastSquares(equations);
    return result;
}

std::vector<double> errorsOf(const std::vector<Figure>& figures, bool withFitted) {
    std::vector<double> errors;
    for (const Figure& figure : figures)
        if (withFitted || !figure.fitted())
            errors.push_back(std::abs(figure.error()));
    std::ranges::sort(errors);
    return errors;
}

} // namespace

const Figure& Measurement::figure(std::string_view id) const {
    const auto found =
        std::ranges::find(figures, id, [](const Figure& each) { return each.paper.id; });
    return figures.at(found - figures.begin());
}

double Measurement::medianError(bool withFitted) const {
    const std::vector<double> errors = errorsOf(figures, withFitted);
    return (errors[(errors.size() - 1) / 2] + errors[errors.size() / 2]) / 2;
}

std::size_t Measurement::within(double error, bool withFitted) const {
    return std::ranges::count_if(errorsOf(figures, withFitted),
                                 [&](double each) { return each <= error; });
}

std::vector<Benchmark> benchmarksFor(const Settings& settings) {
    std::vector<Benchmark> all;
    std::set<std::string> names;
    for (const Series& series : planFor(settings))
        for (const Series::Point& point : series.points)
            for (const Benchmark& benchmark : point.benchmarks)
                if (names.insert(benchmark.name).second)
                    all.push_back(benchmark);
    return all;
}

std::optional<Measurement> measure(const RunRequest& request, const Parallelism& parallelism) {
    Measurement result{request.settings, benchmarksFor(request.settings), {}, {}};
    std::vector<Timings> seen(result.benchmarks.size());
    if (!forEachIndex(seen.size(), parallelism, [&](std::size_t n, const StopFlag& /*stop*/) {
            seen[n] = observe(result.benchmarks[n], request);
        }))
        return std::nullopt;
    Observations observations;
    for (std::size_t n = 0; n < seen.size(); ++n)
        observations.emplace(result.benchmarks[n].name, std::move(seen[n]));
    for (const Series& series : planFor(request.settings))
        result.series.push_back(evaluate(series, observations));

    // The measuring is over before the paper is looked at.
    for (const PaperFigure& paper : paperFigures()) {
        for (std::size_t n = 0; n < result.series.size(); ++n) {
            const std::vector<std::string>& ids = result.series[n].series.figures;
            if (const auto id = std::ranges::find(ids, paper.id); id != ids.end())
                result.figures.push_back(
                    {paper, result.series[n].fit.coefficients[id - ids.begin()], n});
        }
    }
    return result;
}

} // namespace multimax::lab::table1
