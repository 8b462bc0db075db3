// Which programs give which figures, and how. Nothing here knows the paper's figures.
#pragma once

#include "lab/table1/benchmarks.hpp"

#include <map>

namespace multimax::lab::table1 {

using Observations = std::map<std::string, Timings>; // by benchmark

// What a time per communication is made of. The parts add up to it.
struct Shares {
    double instructions = 0;
    double misses = 0; // wait states, interlocked accesses and waits for the bus included
    double lockWaits = 0;
    double idling = 0;
};

struct Sample {
    double microseconds = 0;
    std::optional<Shares> shares{};
};

// The samples behind some figures, which are the coefficients of a least-squares fit: a constant
// and one for each variable. With no variable the figure is the samples' mean.
struct Series {
    struct Point {
        std::string label;
        std::vector<double> variables;
        std::vector<Benchmark> benchmarks;
        std::function<Sample(const Observations&)> evaluate;

        // What each figure is multiplied by here.
        std::vector<double> terms() const {
            std::vector<double> all{1};
            all.insert(all.end(), variables.begin(), variables.end());
            return all;
        }
    };

    std::vector<std::string> figures;
    std::vector<std::string> variables;
    std::string method;
    std::vector<Point> points{};
};

std::vector<Series> plan(unsigned mostProcessors);

} // namespace multimax::lab::table1
