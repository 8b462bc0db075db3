#include "lab/analysis/profile.hpp"
#include "lab/analysis/trace.hpp"
#include "lab/json.hpp"
#include "support/files.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/progress.hpp"
#include "ui/cli/seeds.hpp"
#include "ui/cli/shared_options.hpp"

#include <fmt/core.h>

#include <climits>
#include <unistd.h>

namespace multimax::cli {
namespace {

// A guest's file on the terminal that the progress line is drawn on.
class TerminalFile : public umax::HostFile {
public:
    TerminalFile(int descriptor, const std::string& name, ProgressLine& progress)
        : HostFile(dup(descriptor), name, true), progress_(progress) {}

    std::string read(std::size_t most) override {
        progress_.erase();
        return HostFile::read(most);
    }

    void write(std::string_view bytes) override {
        if (!bytes.empty())
            progress_.erase(!bytes.ends_with('\n'));
        HostFile::write(bytes);
    }

private:
    ProgressLine& progress_;
};

std::string progressText(const lab::Statistics& statistics) {
    return fmt::format("{:.2f} s simulated, {:.0f} million instructions, {} communications, "
                       "{:.1f} times real time",
                       statistics.simulatedUs() / 1e6,
                       static_cast<double>(statistics.whole.total().instructions) / 1e6,
                       statistics.tasks().communications,
                       statistics.simulatedUs() / 1e6 / statistics.hostSeconds);
}

// --profile, --trace and the options that shape them.
struct AnalysisOptions {
    static constexpr unsigned defaultRows = 15, unset = UINT_MAX;

    bool profile = false;
    unsigned rows = unset;
    std::string trace;
    std::string window;
    std::optional<double> limit;

    void declare(Options& options) {
        options.flag("--profile", profile,
                     "Print time by line, procedure and routine, and the most contended cache "
                     "lines, on standard error");
        options.value(
            "--profile-rows", rows, "N",
            fmt::format("Rows in each of its tables, or 0 for all; default {}", defaultRows));
        options.value("--trace", trace, "FILE",
                      "Write a timeline in Chrome's JSON format, which Perfetto opens");
        options.value("--trace-window", window, "FROM-TO",
                      "Trace only these milliseconds of program time, as in 10-12.5 or 10-");
        options.value("--trace-limit", limit, "MB",
                      fmt::format("Stop the trace at this size; default {}",
                                  lab::TraceOptions::defaultLimitMegabytes));
    }

    void check() const {
        if (!profile && rows != unset)
            throw InputError("--profile-rows needs --profile");
        if (trace.empty() && (limit || !window.empty()))
            throw InputError(fmt::format("--trace-{} needs --trace", limit ? "limit" : "window"));
    }

    std::size_t mostRows() const {
        return rows == unset ? defaultRows : rows == 0 ? SIZE_MAX : rows;
    }

    lab::TraceOptions traceOptions() const {
        lab::TraceOptions options;
        if (!window.empty())
            options.setWindow(window);
        if (limit)
            options.setLimit(*limit);
        return options;
    }
};

struct RunCommand {
    ProgramOptions program;
    MachineOptions machine;
    SeedsOptions seeds;
    AnalysisOptions analysis;
    unsigned processors = 1;
    std::string input;
    std::string output;
    std::vector<std::string> readable;
    std::vector<std::string> writable;
    std::string stats;
    bool wantsSummary = false;
    bool quiet = false;

    void declare(Options& options) {
        program.declare(options);
        options.value("-p,--processors", processors, "N", "From 1 to machine.cpus; default 1");
        options.value("--input", input, "FILE", "The program's input; default standard input");
        options.value("--output", output, "FILE", "The program's output; default standard output");
        options.value("--allow-read", readable, "FILE", "Let an assembly program open this file");
        options.value("--allow-write", writable, "FILE", "Let it create or change this file");
        machine.declare(options);
        seeds.declare(options);
        options.value("--stats", stats, "FILE", "Write counters as JSON, whatever the outcome");
        analysis.declare(options);
        options.flag("--summary", wantsSummary,
                     "Print the summary even if standard error is no terminal");
        options.flag("-q,--quiet", quiet, "Show no progress or summary on a terminal");
    }

    umax::Environment environment(ProgressLine& progress) const {
        const auto standard = [&](int descriptor, const char* name) -> std::shared_ptr<umax::File> {
            if (isatty(descriptor) != 0)
                return std::make_shared<TerminalFile>(descriptor, name, progress);
            return umax::HostFile::standard(descriptor, name);
        };
        return {input.empty() ? standard(STDIN_FILENO, "standard input")
                              : umax::HostFile::forInput(input),
                output.empty() ? standard(STDOUT_FILENO, "standard output")
                               : umax::HostFile::forOutput(output),
                standard(STDERR_FILENO, "standard error"), readable, writable};
    }

    std::vector<std::string> filesRead(const lab::GuestProgram& guest) const {
        std::vector<std::string> files{input.empty() ? "/dev/stdin" : input};
        for (const auto& more : {guest.files, machine.settings.files, readable, writable})
            files.insert(files.end(), more.begin(), more.end());
        return files;
    }

    void checkCombination() const {
        analysis.check();
        if (seeds.jobs != 0 && !seeds.wanted())
            throw InputError("-j shares the runs of --seeds among host threads; for the number of "
                             "emulated processors, use -p");
        const char* ofOneRun = !stats.empty()            ? "--stats"
                               : analysis.profile        ? "--profile"
                               : !analysis.trace.empty() ? "--trace"
                                                         : nullptr;
        if (seeds.wanted() && ofOneRun != nullptr)
            throw InputError(fmt::format("{} describes one run, and --seeds makes many; choose "
                                         "one of them with --seed N",
                                         ofOneRun));
    }

    ExitStatus execute() const {
        checkCombination();
        const lab::TraceOptions traceOptions = analysis.traceOptions();
        lab::RunRequest request = machine.request();
        request.processors = processors;
        request.check();
        if (seeds.wanted())
            seeds.check(request);
        const lab::GuestProgram guest = program.load();
        requireDistinct({output, stats, analysis.trace}, filesRead(guest));
        // The trace is written while the program runs, so the two would be mixed.
        requireDistinct({analysis.trace}, {output.empty() ? "/dev/stdout" : output});
        requireWritable(stats);
        requireWritable(analysis.trace);

        ProgressLine progress(!quiet);
        request.environment = environment(progress);
        catchInterrupts();
        if (seeds.wanted())
            return seeds.execute(guest, request, progress);
        lab::Run run(guest, request);
        return runOnce(run, traceOptions, progress);
    }

    ExitStatus runOnce(lab::Run& run, const lab::TraceOptions& traceOptions,
                       ProgressLine& progress) const {
        std::optional<lab::Profiler> profiler;
        if (analysis.profile)
            profiler.emplace(run.computer, run.job);
        std::optional<lab::Tracer> tracer;
        if (!analysis.trace.empty())
            tracer.emplace(run.computer, run.job, analysis.trace, traceOptions);

        const lab::RunResult result = run.finish([&](const lab::Run& running) {
            if (progress.due())
                progress.show(progressText(running.statistics()));
            return !interrupted();
        });
        const std::string notice = tracer ? tracer->finish() : "";

        progress.finishLine();
        printError(result.report);
        if (profiler)
            printError("\n" + profileText(*profiler, run.machine().time, analysis.mostRows()));
        if (wantsSummary || progress.enabled())
            printError("\n" + summary(result.statistics));
        if (!notice.empty())
            printError(fmt::format("multimax: {}; see --trace-window and --trace-limit\n", notice));
        if (!stats.empty())
            writeFile(stats, toJson(result));
        if (tracer && !tracer->problem().empty())
            throw InputError(tracer->problem());
        return statusOf(result.outcome);
    }
};

} // namespace

void addRunCommand(CommandLine& commands) {
    commands.add<RunCommand>("run", "Boot the machine, run a program and exit");
}

} // namespace multimax::cli
