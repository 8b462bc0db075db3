// What a program does under many schedules.
#pragma once

#include "lab/experiments/batch.hpp"

namespace multimax::lab {

struct DistinctOutcome {
    std::vector<std::uint64_t> seeds; // ascending
    BatchResult result;               // of the first
};

struct Schedules {
    std::vector<DistinctOutcome> outcomes; // the commonest first
    bool cancelled = false;

    Outcome worst() const;
    std::string text() const;
};

// One run for each seed. Two outcomes are the same if they agree in status, output and the places
// of a failure or deadlock; all that reach the time limit are one. Throws InputError.
Schedules exploreSchedules(const GuestProgram& program, const RunRequest& request,
                           const std::vector<std::uint64_t>& seeds,
                           const Parallelism& parallelism = {});

} // namespace multimax::lab
