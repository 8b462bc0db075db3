// Many runs of one program on the same input.
#pragma once

#include "lab/experiments/parallel.hpp"
#include "lab/run.hpp"

namespace multimax::lab {

struct Batch {
    // What the runs share. Its input is read once, to its end, on the calling thread, and only if
    // a guest asks for it. Its output files are not used: each result keeps its own.
    RunRequest common;
    std::size_t count = 0;

    // These are called from several threads at once. A run that is cancelled gives no result.
    std::function<void(std::size_t index, RunRequest& request)> adjust;
    std::function<void(std::size_t index, RunResult result)> take;

    // Returns false if cancelled. Throws InputError.
    bool run(const GuestProgram& program, const Parallelism& parallelism) const;
};

// From best to worst: done, time limit, deadlock, failure, bad file, interrupted.
Outcome worseOf(Outcome one, Outcome other);

// "1 seed", "2 seeds".
std::string counted(std::size_t count, std::string_view noun);

} // namespace multimax::lab
