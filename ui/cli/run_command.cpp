#include "lab/json.hpp"
#include "support/files.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/progress.hpp"

#include <fmt/core.h>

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

umax::Environment environmentFor(const RunArguments& arguments, ProgressLine& progress) {
    const auto standard = [&](int descriptor, const char* name) -> std::shared_ptr<umax::File> {
        if (isatty(descriptor) != 0)
            return std::make_shared<TerminalFile>(descriptor, name, progress);
        return umax::HostFile::standard(descriptor, name);
    };
    return {arguments.input.empty() ? standard(STDIN_FILENO, "standard input")
                                    : umax::HostFile::forInput(arguments.input),
            arguments.output.empty() ? standard(STDOUT_FILENO, "standard output")
                                     : umax::HostFile::forOutput(arguments.output),
            standard(STDERR_FILENO, "standard error"), arguments.readable, arguments.writable};
}

std::vector<std::string> filesRead(const RunArguments& arguments,
                                   const lab::GuestProgram& program) {
    std::vector<std::string> files{arguments.file,
                                   arguments.input.empty() ? "/dev/stdin" : arguments.input};
    for (const auto& more : {arguments.settings.files, arguments.readable, arguments.writable})
        files.insert(files.end(), more.begin(), more.end());
    if (const joyce::Compilation* compilation = program.joyce())
        files.insert(files.end(), compilation->program.files.begin(),
                     compilation->program.files.end());
    return files;
}

std::string progressText(const lab::Statistics& statistics) {
    return fmt::format("{:.2f} s simulated, {:.0f} million instructions, {} communications, "
                       "{:.1f} times real time",
                       statistics.simulatedUs() / 1e6,
                       static_cast<double>(statistics.whole.total().instructions) / 1e6,
                       statistics.joyce.communications,
                       statistics.simulatedUs() / 1e6 / statistics.hostSeconds);
}

ExitStatus statusOf(lab::Outcome outcome) {
    constexpr std::array statuses = {Done,     BadUsage,  RunTimeFailure,
                                     Deadlock, TimeLimit, Interrupted};
    return statuses.at(static_cast<std::size_t>(outcome));
}

} // namespace

ExitStatus run(const RunArguments& arguments) {
    lab::RunRequest request;
    request.settings = resolve(arguments.settings);
    request.processors = arguments.processors;
    request.options = {arguments.exact, arguments.seed};
    request.maxSeconds = arguments.maxSeconds;
    request.check();
    const lab::GuestProgram program = lab::loadProgram(arguments.file, arguments.includeFolders);

    requireDistinct({arguments.output, arguments.stats}, filesRead(arguments, program));
    requireWritable(arguments.stats);

    ProgressLine progress(!arguments.quiet);
    request.environment = environmentFor(arguments, progress);
    catchInterrupts();
    const lab::RunResult result = lab::Run(program, request).finish([&](const lab::Run& running) {
        if (progress.due())
            progress.show(progressText(running.statistics()));
        return !interrupted();
    });

    progress.finishLine();
    printError(result.report);
    if (arguments.summary || progress.enabled())
        printError("\n" + summary(result.statistics));
    if (!arguments.stats.empty())
        writeFile(arguments.stats, toJson(result));
    return statusOf(result.outcome);
}

} // namespace multimax::cli
