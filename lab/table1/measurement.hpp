// Measuring the 56 figures, and setting them beside the paper's.
#pragma once

#include "lab/experiments/least_squares.hpp"
#include "lab/experiments/parallel.hpp"
#include "lab/table1/paper.hpp"
#include "lab/table1/plan.hpp"

namespace multimax::lab::table1 {

struct MeasuredSeries {
    Series series;
    std::vector<Sample> samples; // one for each point
    LinearFit fit;
};

struct Figure {
    PaperFigure paper;
    double measuredUs = 0;
    std::size_t series = 0; // in Measurement::series

    bool fitted() const { return !paper.fittedSetting.empty(); }
    double error() const { return measuredUs / paper.microseconds - 1; }
};

struct Measurement {
    Settings settings;
    std::vector<Benchmark> benchmarks;
    std::vector<MeasuredSeries> series;
    std::vector<Figure> figures; // in the paper's order

    const Figure& figure(std::string_view id) const;

    // Of the errors' magnitudes, among all figures or only those on which nothing was tuned.
    double medianError(bool withFitted = true) const;
    std::size_t within(double error, bool withFitted = true) const;
};

// Every program that a measurement with these settings runs. Throws InputError for a single CPU.
std::vector<Benchmark> benchmarksFor(const Settings& settings);

// None if it is cancelled. The request's number of processors is ignored.
std::optional<Measurement> measure(const RunRequest& request, const Parallelism& parallelism = {});

} // namespace multimax::lab::table1
