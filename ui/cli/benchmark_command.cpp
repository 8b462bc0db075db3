#include "lab/experiments/number_list.hpp"
#include "lab/experiments/speed.hpp"
#include "support/errors.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/progress.hpp"
#include "ui/cli/shared_options.hpp"

#include <fmt/core.h>

namespace multimax::cli {
namespace {

struct BenchmarkCommand {
    std::string processors = "1,4,18,64";
    std::vector<std::string> workloads;
    std::optional<double> seconds;
    std::string csv;
    SettingsOptions settings;

    void declare(Options& options) {
        options.value("-p,--processors", processors, "LIST", "Default 1,4,18,64");
        options.value("--workload", workloads, "NAME",
                      "compute, communicate, sieve or idle; default all");
        options.value("--seconds", seconds, "N",
                      "Simulated seconds of all processors together in each run; default 18");
        options.value("--csv", csv, "FILE", "Write the table as CSV too");
        settings.declare(options);
    }

    ExitStatus execute() {
        const lab::Settings resolved = settings.resolve();
        const std::vector<std::uint64_t> counts = lab::parseNumberList(processors, "-p");
        if (std::ranges::min(counts) < 1 || std::ranges::max(counts) > hardware::mostCpus)
            throw InputError(fmt::format("-p takes numbers from 1 to {}", hardware::mostCpus));
        const double length = seconds.value_or(18);
        if (!(length >= 0.1 && length <= 1e5))
            throw InputError("--seconds must be from 0.1 to 100000");
        requireDistinct({csv}, settings.files);
        requireWritable(csv);
        if (workloads.empty())
            workloads.assign(lab::workloadNames.begin(), lab::workloadNames.end());

        catchInterrupts();
        ProgressLine progress;
        std::vector<lab::SpeedResult> results;
        const auto keepGoing = [&] {
            return progress.showBar("Timing", results.size(), workloads.size() * counts.size());
        };
        for (const std::string& workload : workloads)
            for (const std::uint64_t count : counts)
                if (auto result = lab::measureSpeed(workload, static_cast<unsigned>(count), length,
                                                    resolved, keepGoing))
                    results.push_back(std::move(*result));
        progress.erase();
        const lab::report::Table table = speedTable(results);
        printOut(table.text());
        if (!csv.empty())
            writeResult(csv, table.csv(), results.empty());
        if (interrupted())
            return ExitStatus::Interrupted;
        return std::ranges::all_of(results, &lab::SpeedResult::countersAgree) ? ExitStatus::Done
                                                                              : ExitStatus::Failure;
    }
};

} // namespace

void addBenchmarkCommand(CommandLine& commands) {
    commands.add<BenchmarkCommand>("benchmark",
                                   "Time the emulator itself, with --exact as the baseline");
}

} // namespace multimax::cli
