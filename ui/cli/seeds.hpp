// `run --seeds`: one run for each seed, and their distinct outcomes.
#pragma once

#include "lab/run.hpp"
#include "ui/cli/command_line.hpp"
#include "ui/cli/progress.hpp"

namespace multimax::cli {

struct SeedsOptions {
    std::string seeds;

    void declare(Options& options);
    bool wanted() const { return !seeds.empty(); }

    // Every run gets the request's input. The report goes to its output.
    ExitStatus execute(const lab::GuestProgram& program, const lab::RunRequest& request,
                       ProgressLine& progress) const;
};

} // namespace multimax::cli
