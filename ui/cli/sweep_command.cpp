#include "lab/experiments/number_list.hpp"
#include "lab/experiments/sweep_data.hpp"
#include "lab/experiments/sweep_report.hpp"
#include "lab/report/escape.hpp"
#include "support/errors.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/progress.hpp"
#include "ui/cli/shared_options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <limits>
#include <sstream>
#include <unistd.h>

namespace multimax::cli {
namespace {

// The program's own prompts are not shown, so without this a sweep would seem to hang.
class TypedInput : public umax::HostFile {
public:
    explicit TypedInput(ProgressLine& progress)
        : HostFile(dup(STDIN_FILENO), "standard input", true), progress_(progress) {}

    std::string read(std::size_t most) override {
        progress_.erase();
        if (!std::exchange(asked_, true))
            printError("Type the program's input for all the points, and then Ctrl-D.\n");
        return HostFile::read(most);
    }

private:
    ProgressLine& progress_;
    bool asked_ = false;
};

// Just "multimax" if the shell would find this executable by that name.
std::string ownCommand() {
    namespace fs = std::filesystem;
    std::error_code ignored;
    const fs::path self = fs::read_symlink("/proc/self/exe", ignored);
    const char* path = std::getenv("PATH");
    std::istringstream folders(path != nullptr ? path : "");
    for (std::string folder; std::getline(folders, folder, ':');)
        if (const fs::path found = fs::path(folder) / "multimax"; fs::exists(found, ignored))
            return self.empty() || fs::equivalent(found, self, ignored) ? "multimax"
                                                                        : self.string();
    return self.empty() ? "multimax" : self.string();
}

struct SweepCommand {
    ProgramOptions program;
    MachineOptions machine;
    std::string processors;
    std::vector<std::string> variations;
    unsigned jobs = 0;
    std::string input;
    std::string output;
    std::vector<std::string> readable;
    std::string json;
    std::string csv;
    std::string html;
    std::string svg;
    bool printsCommands = false;
    bool quiet = false;

    void declare(Options& options) {
        program.declare(options);
        options.value("-p,--processors", processors, "LIST", "Required; as in 1-18 or 1,2,4");
        options.value(
            "--vary", variations, "KEY=A,B",
            "Repeat the sweep for each value of a setting; several give all combinations");
        options.value("-j,--jobs", jobs, "N", "Runs at a time; default one for each core");
        options.value("--json", json, "FILE", "Write the points and the fits as JSON");
        options.value("--csv", csv, "FILE", "Write the points as CSV");
        options.value("--html", html, "FILE", "Write a self-contained page with plots");
        options.value("--svg", svg, "FILE", "Write the plot of speed-up");
        options.flag("--print-commands", printsCommands,
                     "Run nothing, but list a `run` command for each point");
        options.value("--input", input, "FILE", "Every point's input; default standard input");
        options.value("--output", output, "FILE", "Keep the output of the first run that finishes");
        options.value("--allow-read", readable, "FILE", "Let an assembly program open this file");
        machine.declare(options);
        options.flag("-q,--quiet", quiet, "Show no progress on a terminal");
    }

    lab::SweepRequest request() const {
        lab::SweepRequest result{machine.request(), {}, {}};
        result.common.environment.readable = readable;
        if (!processors.empty()) {
            for (const std::uint64_t count : lab::parseNumberList(processors, "-p")) {
                if (count > std::numeric_limits<unsigned>::max())
                    throw InputError(fmt::format("no machine has {} processors", count));
                result.processors.push_back(static_cast<unsigned>(count));
            }
        }
        for (const std::string& variation : variations)
            result.variations.push_back(lab::Variation::parse(variation));
        return result;
    }

    std::vector<std::string> outputs() const { return {json, csv, html, svg, output}; }

    // `run` with all that the points have in common.
    std::string commonCommand() const {
        using lab::report::shellWord;
        std::string line =
            shellWord(ownCommand()) + " run " +
            shellWord(program.file.starts_with('-') ? "./" + program.file : program.file);
        const auto add = [&](std::string_view option, const std::vector<std::string>& values) {
            for (const std::string& value : values)
                line += fmt::format(" {} {}", option, shellWord(value));
        };
        add("-I", program.includeFolders);
        if (!input.empty())
            add("--input", {input});
        add("--allow-read", readable);
        if (machine.run.exact)
            line += " --exact";
        if (machine.run.seed != 0)
            line += fmt::format(" --seed {}", machine.run.seed);
        if (machine.maxSeconds)
            line += fmt::format(" --max-time {}", *machine.maxSeconds);
        add("--config", machine.settings.files);
        add("--set", machine.settings.assignments);
        return line;
    }

    void printCommands(const lab::GuestProgram& guest, const lab::SweepRequest& sweep) const {
        if (!std::ranges::all_of(outputs(), &std::string::empty))
            throw InputError("--print-commands runs nothing, so there is nothing for --json, "
                             "--csv, --html, --svg or --output to hold");
        const std::string common = commonCommand();
        std::string lines;
        // A command that cannot load its program will say so itself.
        unsigned loadsLeft = 100;
        for (const lab::Combination& combination :
             sweep.plan(guest, [&] { return loadsLeft-- > 0; })) {
            std::string command = common;
            std::string stats = "stats-" + std::filesystem::path(guest.name).stem().string();
            for (const std::string& assignment : combination.assignments()) {
                command += " --set " + lab::report::shellWord(assignment);
                stats += "-" + assignment;
            }
            for (const unsigned count : sweep.processors)
                lines +=
                    fmt::format("{} -p {} --stats {}\n", command, count,
                                lab::report::shellWord(fmt::format("{}-p{}.json", stats, count)));
        }
        printOut(lines);
    }

    void checkOutputs(const lab::GuestProgram& guest) const {
        std::vector<std::string> used = guest.files;
        used.push_back(input.empty() ? "/dev/stdin" : input);
        used.insert(used.end(), readable.begin(), readable.end());
        used.insert(used.end(), machine.settings.files.begin(), machine.settings.files.end());
        requireDistinct(outputs(), used);
        std::ranges::for_each(outputs(), requireWritable);
    }

    // One output that fails does not cost the others.
    void present(const lab::Sweep& sweep, const umax::File* kept) const {
        std::vector<std::string> failures;
        const auto attempt = [&](bool wanted, const std::function<void()>& write) {
            try {
                if (wanted)
                    write();
            } catch (const InputError& error) {
                failures.emplace_back(error.what());
            }
        };
        const bool noneRan = !sweep.anyEnded(), noneDone = !sweep.output;
        attempt(true, [&] { printOut(toText(sweep)); });
        printError(problemsOf(sweep));
        attempt(!json.empty(), [&] { writeResult(json, toJson(sweep), noneRan); });
        attempt(!csv.empty(), [&] { writeResult(csv, toCsv(sweep), noneRan); });
        attempt(!html.empty(), [&] { writeResult(html, toHtml(sweep), noneRan); });
        attempt(!svg.empty(), [&] { writeResult(svg, speedupPlot(sweep).svg(), noneDone); });
        if (kept != nullptr && !kept->problem.empty())
            failures.push_back(kept->problem);
        if (!failures.empty())
            throw InputError(fmt::format("{}", fmt::join(failures, "; ")));
    }

    ExitStatus execute() const {
        lab::SweepRequest wanted = request();
        const lab::GuestProgram guest = program.load();
        ProgressLine progress(!quiet);
        std::shared_ptr<umax::File>& source = wanted.common.environment.input;
        if (!input.empty())
            source = umax::HostFile::forInput(input);
        else if (isatty(STDIN_FILENO) != 0)
            source = std::make_shared<TypedInput>(progress);
        else
            source = umax::HostFile::standard(STDIN_FILENO, "standard input");
        if (printsCommands) {
            printCommands(guest, wanted);
            return ExitStatus::Done;
        }
        checkOutputs(guest);
        if (!output.empty())
            wanted.output = umax::HostFile::forOutput(output);
        catchInterrupts();
        const lab::Sweep sweep = runSweep(guest, wanted, {jobs, progress.bar("points")});
        progress.erase();
        present(sweep, wanted.output.get());
        return statusOf(sweep.worst());
    }
};

} // namespace

void addSweepCommand(CommandLine& commands) {
    commands.add<SweepCommand>("sweep", "Measure speed-up over numbers of processors and settings");
}

} // namespace multimax::cli
