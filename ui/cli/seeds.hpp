// `run --seeds`: one run for each seed, and their distinct outcomes.
#pragma once

#include "lab/run.hpp"
#include "ui/cli/command_line.hpp"
#include "ui/cli/progress.hpp"

namespace multimax::cli {

struct SeedsOptions {
    std::string seeds;
    unsigned jobs = 0;

    void declare(Options& options);
    bool wanted() const { return !seeds.empty(); }

    // Throws InputError for a bad list, or for a request that has a seed of its own.
    std::vector<std::uint64_t> check(const lab::RunRequest& request) const;

    // Every run gets the request's input. The report goes to its output.
    ExitStatus execute(const lab::GuestProgram& program, const lab::RunRequest& request,
                       ProgressLine& progress) const;
};

} // namespace multimax::cli
