#include "ui/cli/seeds.hpp"

#include "lab/experiments/number_list.hpp"
#include "lab/experiments/schedules.hpp"
#include "support/errors.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/shared_options.hpp"

#include <fmt/core.h>

namespace multimax::cli {

void SeedsOptions::declare(Options& options) {
    options.value("--seeds", seeds, "LIST",
                  "Run once for each seed, as in 1-200, and report the distinct outcomes");
    options.value("-j,--jobs", jobs, "N",
                  "With --seeds, runs at a time; default one for each core");
}

std::vector<std::uint64_t> SeedsOptions::check(const lab::RunRequest& request) const {
    if (request.options.seed != 0)
        throw InputError("--seed gives one schedule and --seeds tries many; use only one of them");
    return lab::parseNumberList(seeds, "--seeds");
}

ExitStatus SeedsOptions::execute(const lab::GuestProgram& program, const lab::RunRequest& request,
                                 ProgressLine& progress) const {
    const lab::Schedules schedules =
        lab::exploreSchedules(program, request, check(request), {jobs, progress.bar("seeds")});
    progress.erase();
    std::string text = schedules.text();
    if (request.processors == 1 && program.language().hasTasks)
        text +=
            fmt::format("\nOn one processor, {}s always run in the same order; try -p 2 or more.\n",
                        program.language().task);
    if (schedules.outcomes.empty()) { // so that an old --output stays
        printError(text);
        return statusOf(schedules.worst());
    }
    umax::File& output = *request.environment.output;
    try {
        output.write(text);
        output.finish(true);
    } catch (const umax::CallFailure&) {
        throw InputError(output.problem.empty() ? "cannot write the report" : output.problem);
    }
    if (!output.problem.empty())
        throw InputError(output.problem);
    return statusOf(schedules.worst());
}

} // namespace multimax::cli
