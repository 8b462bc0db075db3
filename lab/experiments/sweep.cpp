#include "lab/experiments/sweep.hpp"

#include "lab/experiments/least_squares.hpp"
#include "lab/experiments/number_list.hpp"
#include "support/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace multimax::lab {
namespace {

std::vector<Combination> crossed(const std::vector<Combination>& combinations,
                                 const Variation& variation) {
    if (std::ranges::count(combinations.front().varied, variation.key, &SettingInfo::key) != 0)
        throw InputError(
            fmt::format("{} is varied twice; list its values in one --vary", variation.key));
    if (variation.values.empty())
        throw InputError(fmt::format("{} is varied over no values", variation.key));
    std::vector<SettingInfo> choices;
    std::set<SettingValue> seen;
    for (const std::string& value : variation.values) {
        Settings settings;
        settings.set(variation.key, value);
        const std::vector<SettingInfo> all = settings.list();
        choices.push_back(*std::ranges::find(all, variation.key, &SettingInfo::key));
        if (!seen.insert(choices.back().value).second)
            throw InputError(fmt::format("{} has the value {} twice", variation.key, value));
    }
    std::vector<Combination> result;
    for (const Combination& combination : combinations) {
        for (std::size_t n = 0; n < choices.size(); ++n) {
            Combination& next = result.emplace_back(combination);
            next.settings.set(variation.key, variation.values[n]);
            next.varied.push_back(choices[n]);
        }
    }
    return result;
}

// Loading on the most processors shows that the program fits in memory on any number.
void checkStarts(const GuestProgram& program, const SweepRequest& sweep,
                 const Combination& combination, bool loads) {
    RunRequest request = sweep.common;
    request.settings = combination.settings;
    request.environment = {};
    request.processors = std::ranges::max(sweep.processors);
    try {
        checkProcessors(std::ranges::min(sweep.processors), request.settings);
        request.check();
        if (loads)
            const Run loaded(program, request);
    } catch (const InputError& error) {
        if (combination.varied.empty())
            throw;
        throw InputError(fmt::format("with {}: {}", combination.name(), error.what()));
    }
}

SweepPoint pointNotRun(const Settings& settings, unsigned processors) {
    Statistics statistics(settings);
    statistics.processors = processors;
    return {{{Outcome::Interrupted, statistics, "", "", ""}}, std::nullopt};
}

double shareOfProcessorTime(const Statistics& statistics, Clock clocks) {
    const double all = static_cast<double>(statistics.program.clocks) * statistics.processors;
    return all > 0 ? std::min(1.0, static_cast<double>(clocks) / all) : 0;
}

void analyse(SweepGroup& group, const BatchResult*& firstDone) {
    const auto relate = [&](SweepPoint& point) {
        if (!point.done())
            return;
        if (firstDone == nullptr)
            firstDone = &point.result;
        point.outputDiffers = point.result.wholeOutput != firstDone->wholeOutput;
        if (group.baseline.done() && point.programUs() > 0)
            point.speedup = group.baseline.programUs() / point.programUs();
    };
    relate(group.baseline);
    std::vector<std::pair<unsigned, double>> speedups;
    for (SweepPoint& point : group.points) {
        if (point.processors() == 1)
            point = group.baseline;
        relate(point);
        if (point.speedup)
            speedups.emplace_back(point.processors(), *point.speedup);
    }
    group.amdahl = fitAmdahl(speedups);
}

void requestSameAs(const RunResult& result, RunRequest& request) {
    request.settings = result.statistics.settings;
    request.processors = result.statistics.processors;
}

// An output that was too long to keep is made again; runs repeat exactly.
void deliverOutput(const BatchResult& result, const std::shared_ptr<umax::File>& file,
                   Batch& batch) {
    if (result.outputIsCut()) {
        const auto adjust = [&](std::size_t /*index*/, RunRequest& request) {
            requestSameAs(result, request);
            request.environment.output = file;
        };
        const auto ignore = [](std::size_t /*index*/, const BatchResult& /*again*/) {};
        batch.run(1, adjust, ignore, {});
        return;
    }
    try {
        file->write(result.output);
        file->finish(true);
    } catch (const umax::CallFailure&) {
        if (file->problem.empty())
            file->problem = "cannot write the program's output";
    }
}

} // namespace

Variation Variation::parse(std::string_view text) {
    const std::size_t equals = text.find('=');
    const std::vector<std::string> keys = splitAtCommas(text.substr(0, equals));
    if (equals == std::string_view::npos || keys.size() != 1)
        throw InputError(fmt::format("--vary is written KEY=A,B, not '{}'", text));
    return {keys.front(), splitAtCommas(text.substr(equals + 1))};
}

std::vector<std::string> Combination::assignments() const {
    std::vector<std::string> result(varied.size());
    std::ranges::transform(varied, result.begin(), [](const SettingInfo& setting) {
        return setting.key + "=" + toText(setting.value);
    });
    return result;
}

std::string Combination::name() const {
    return fmt::format("{}", fmt::join(assignments(), ", "));
}

std::vector<Combination> SweepRequest::plan(const GuestProgram& program,
                                            const std::function<bool()>& keepGoing) const {
    if (processors.empty())
        throw InputError("a sweep needs the numbers of processors, as in -p 1-18 or -p 1,2,4");
    std::vector<Combination> combinations{{common.settings, {}}};
    for (const Variation& variation : variations) {
        if (combinations.size() * variation.values.size() * processors.size() > mostRuns)
            throw InputError(fmt::format("a sweep can have at most {} points", mostRuns));
        combinations = crossed(combinations, variation);
    }
    bool loads = true;
    for (const Combination& combination : combinations) {
        loads = loads && (!keepGoing || keepGoing());
        checkStarts(program, *this, combination, loads);
    }
    return combinations;
}

std::optional<double> SweepPoint::efficiency() const {
    return speedup ? std::optional(*speedup / processors()) : std::nullopt;
}

double SweepPoint::hitRate() const {
    return result.statistics.program.total().hitRate();
}

double SweepPoint::busLoad() const {
    return result.statistics.utilization(result.statistics.program);
}

double SweepPoint::lockWaiting() const {
    return shareOfProcessorTime(result.statistics, result.statistics.program.total().lockWait);
}

// The CPUs that the program does not use are idle throughout, and do not count.
double SweepPoint::idling() const {
    const Activity& activity = result.statistics.program;
    Clock busy = 0;
    for (const CpuActivity& cpu : activity.cpus)
        busy += activity.clocks - std::min(activity.clocks, cpu.idle);
    return activity.clocks > 0 ? 1 - shareOfProcessorTime(result.statistics, busy) : 0;
}

double AmdahlFit::speedup(double processors) const {
    return 1 / (serialFraction + (1 - serialFraction) / processors);
}

// 1/speedup - 1/p = serialFraction * (1 - 1/p), which is linear.
std::optional<AmdahlFit> fitAmdahl(const std::vector<std::pair<unsigned, double>>& speedups) {
    std::vector<Observation> observations;
    for (const auto& [processors, speedup] : speedups)
        if (processors > 1)
            observations.push_back({{1 - 1.0 / processors}, 1 / speedup - 1.0 / processors});
    if (observations.empty())
        return std::nullopt;
    AmdahlFit fit{leastSquares(observations).coefficients.front()};
    for (const auto& [processors, speedup] : speedups)
        fit.largestError =
            std::max(fit.largestError, std::abs(speedup / fit.speedup(processors) - 1));
    return fit;
}

Outcome Sweep::worst() const {
    Outcome result = Outcome::Done;
    for (const SweepGroup& group : groups) {
        result = worseOf(result, group.baseline.result.outcome);
        for (const SweepPoint& point : group.points)
            result = worseOf(result, point.result.outcome);
    }
    return result;
}

bool Sweep::anyEnded() const {
    const auto ended = [](const SweepPoint& point) {
        return point.result.outcome != Outcome::Interrupted;
    };
    return std::ranges::any_of(groups, [&](const SweepGroup& group) {
        return ended(group.baseline) || std::ranges::any_of(group.points, ended);
    });
}

bool Sweep::outputsDiffer() const {
    return std::ranges::any_of(groups, [](const SweepGroup& group) {
        return group.baseline.outputDiffers ||
               std::ranges::any_of(group.points, &SweepPoint::outputDiffers);
    });
}

Sweep runSweep(const GuestProgram& program, const SweepRequest& request,
               const Parallelism& parallelism) {
    Sweep sweep{program.name, request.common.options, {}, std::nullopt};
    bool wanted = true;
    const auto keepGoing = [&] {
        wanted = !parallelism.progress || parallelism.progress(0, request.processors.size());
        return wanted;
    };
    for (const Combination& combination : request.plan(program, keepGoing)) {
        sweep.groups.push_back({combination, pointNotRun(combination.settings, 1), {}, {}});
        for (const unsigned processors : request.processors)
            sweep.groups.back().points.push_back(pointNotRun(combination.settings, processors));
    }

    std::vector<BatchResult*> results;
    for (SweepGroup& group : sweep.groups) {
        results.push_back(&group.baseline.result);
        for (SweepPoint& point : group.points)
            if (point.processors() != 1)
                results.push_back(&point.result);
    }
    const auto adjust = [&](std::size_t index, RunRequest& one) {
        requestSameAs(*results[index], one);
    };
    const auto take = [&](std::size_t index, BatchResult result) {
        *results[index] = std::move(result);
    };
    Batch batch(program, request.common);
    if (wanted)
        batch.run(results.size(), adjust, take, parallelism);

    const BatchResult* firstDone = nullptr;
    for (SweepGroup& group : sweep.groups)
        analyse(group, firstDone);
    if (firstDone != nullptr)
        sweep.output = firstDone->output;
    if (request.output && firstDone != nullptr)
        deliverOutput(*firstDone, request.output, batch);
    else if (request.output)
        request.output->finish(false);
    return sweep;
}

} // namespace multimax::lab
