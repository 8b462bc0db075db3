// A program's time on one processor, beside the sum of the paper's figures for what it did.
#pragma once

#include "lab/run.hpp"

namespace multimax::lab::table1 {

struct Prediction {
    RunResult result;
    double paperUs = 0;
    double measuredUs = 0; // of the same operations

    // Of those that the paper has no figure for: polling, the system channel, field selection,
    // constructors' checks, and comparing structures, which may stop at any word.
    double uncoveredUs = 0;
};

// The request's number of processors is ignored. Throws InputError for an assembly program.
Prediction predict(const GuestProgram& program, RunRequest request,
                   const std::function<bool(const Run&)>& keepGoing = {});

} // namespace multimax::lab::table1
