#include "lab/table1/presentation.hpp"
#include "support/files.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/progress.hpp"
#include "ui/cli/shared_options.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <unistd.h>

namespace multimax::cli {
namespace {

struct Table1Command {
    MachineOptions machine;
    unsigned jobs = 0;
    std::string json;
    std::string csv;
    std::string html;
    std::string svg;
    std::string programs;
    ProgramOptions predicted;

    void declare(Options& options) {
        options.value("--json", json, "FILE", "Write every figure and sample as JSON");
        options.value("--csv", csv, "FILE", "Write a line for each figure");
        options.value("--html", html, "FILE", "Write one web page with the tables and plots");
        options.value("--svg", svg, "FILE", "Write the plot of a communication's time alone");
        options.value("-j,--jobs", jobs, "N", "Host threads; default one for each core");
        options.value("--programs", programs, "DIR",
                      "Write the benchmark programs here, and measure nothing");
        options.value("--predict", predicted.file, "FILE",
                      "Instead, set this program's time on one processor beside the sum of the "
                      "paper's figures");
        options.value("-I", predicted.includeFolders, "DIR", "A folder where its `use` looks");
        machine.declare(options);
    }

    ExitStatus writePrograms(const lab::Settings& settings) const {
        const std::vector<lab::table1::Benchmark> benchmarks = lab::table1::benchmarksFor(settings);
        for (const lab::table1::Benchmark& benchmark : benchmarks) {
            const std::string path = programs + "/" + benchmark.name;
            if (std::filesystem::exists(path) && readFile(path) != benchmark.source)
                throw InputError(fmt::format(
                    "{} exists and differs; it is left as it is, and nothing is written", path));
        }
        std::error_code reportedByWriting;
        std::filesystem::create_directories(programs, reportedByWriting);
        for (const lab::table1::Benchmark& benchmark : benchmarks)
            writeFile(programs + "/" + benchmark.name, benchmark.source);
        printOut(fmt::format("{} programs written to {}\n", benchmarks.size(), programs));
        return ExitStatus::Done;
    }

    ExitStatus predict(lab::RunRequest request) const {
        request.environment.input = umax::HostFile::standard(STDIN_FILENO, "standard input");
        const lab::GuestProgram program = predicted.load();
        const lab::table1::Prediction prediction = lab::table1::predict(
            program, request, [](const lab::Run& /*run*/) { return !interrupted(); });
        printError(prediction.result.errors + prediction.result.report);
        printOut(toText(prediction));
        return statusOf(prediction.result.outcome);
    }

    ExitStatus execute() const {
        const lab::RunRequest request = machine.request();
        request.check();
        const std::vector<std::string> outputs{json, csv, html, svg};
        const bool writes =
            std::ranges::any_of(outputs, [](const auto& path) { return !path.empty(); });
        if ((writes ? 1 : 0) + (programs.empty() ? 0 : 1) + (predicted.file.empty() ? 0 : 1) > 1)
            throw InputError("--programs and --predict each stand alone, without --json, --csv, "
                             "--html or --svg");
        if (!programs.empty())
            return writePrograms(request.settings);
        catchInterrupts();
        if (!predicted.file.empty())
            return predict(request);
        requireDistinct(outputs, machine.settings.files);
        std::ranges::for_each(outputs, requireWritable);

        ProgressLine progress;
        const auto measurement = lab::table1::measure(
            request, {jobs, [&](std::size_t done, std::size_t total) {
                          return progress.showBar("Running the benchmarks", done, total);
                      }});
        progress.erase();
        if (!measurement) {
            printError("interrupted\n");
            return ExitStatus::Interrupted;
        }
        for (const auto& [path, contents] :
             {std::pair{json, toJson(*measurement)}, std::pair{csv, toCsv(*measurement)},
              std::pair{html, toHtml(*measurement)},
              std::pair{svg, communicationPlot(*measurement).svg()}})
            if (!path.empty())
                writeFile(path, contents);
        printOut(toText(*measurement));
        return ExitStatus::Done;
    }
};

} // namespace

void addTable1Command(CommandLine& commands) {
    commands.add<Table1Command>(
        "table1", "Measure the times of the 1989 paper, and show them beside its own");
}

} // namespace multimax::cli
