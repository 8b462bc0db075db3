#include "lab/json.hpp"
#include "lab/monitor/commands/monitor.hpp"
#include "support/errors.hpp"
#include "support/files.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/line_reader.hpp"
#include "ui/cli/shared_options.hpp"

#include <cerrno>
#include <exception>
#include <poll.h>
#include <unistd.h>

namespace multimax::cli {
namespace {

// Standard output, which the monitor and the program share. It is also the program's file there.
class MonitorScreen : public umax::File {
public:
    // The monitor's text starts on a line of its own. A failure is kept in `problem`, since to
    // throw it would make it look like a mistake in the command.
    void say(std::string_view text) try {
        if (!problem.empty() || LineReader::outputIsStuck())
            return;
        if (std::exchange(guestLineOpen_, false))
            printOut("\n");
        printOut(text);
    } catch (const InputError& error) {
        problem = error.what();
    }

    void write(std::string_view bytes) override {
        if (LineReader::outputIsStuck())
            throw umax::CallFailure{umax::Error::Interrupted};
        try {
            screen_->write(bytes);
        } catch (const umax::CallFailure&) {
            problem = screen_->problem;
            throw;
        }
        if (!bytes.empty())
            guestLineOpen_ = !bytes.ends_with('\n');
    }

    std::string read(std::size_t most) override {
        if (!lineInHand_)
            awaitLine();
        std::string line = keyboard_->read(most);
        lineInHand_ = line.size() == most && !line.ends_with('\n');
        guestLineOpen_ &= !line.ends_with('\n');
        return line;
    }

    // The terminal has echoed it.
    void noteControlC() { guestLineOpen_ = true; }

private:
    // Ctrl-C breaks off a poll, where a read would be restarted.
    void awaitLine() {
        if (!guestLineOpen_)
            say("[The program waits for a line of input; Ctrl-D ends it, Ctrl-C interrupts.]\n");
        pollfd keys{STDIN_FILENO, POLLIN, 0};
        while (poll(&keys, 1, -1) < 0 && errno == EINTR) {
            if (LineReader::takeInterrupt()) {
                noteControlC();
                throw umax::CallFailure{umax::Error::Interrupted};
            }
        }
    }

    std::shared_ptr<umax::File> screen_ =
        umax::HostFile::standard(STDOUT_FILENO, "standard output");
    std::shared_ptr<umax::File> keyboard_ =
        umax::HostFile::standard(STDIN_FILENO, "standard input");
    bool guestLineOpen_ = false;
    bool lineInHand_ = false; // the program has read only part of it
};

struct DebugCommand {
    ProgramOptions program;
    MachineOptions machine;
    unsigned processors = 1;
    std::string input;
    std::string output;
    std::string stats;
    unsigned historyMbytes = lab::HistoryLimits().bytes >> 20;

    void declare(Options& options) {
        program.declare(options);
        options.value("-p,--processors", processors, "N", "From 1 to machine.cpus; default 1");
        options.value("--input", input, "FILE",
                      "The program's input; default the terminal, and none under a script");
        options.value("--output", output, "FILE", "The program's output; default standard output");
        machine.declare(options);
        options.value("--stats", stats, "FILE", "On leaving, write the counters as JSON");
        options.value("--history", historyMbytes, "MB",
                      fmt::format("Memory for going back; default {}", historyMbytes));
    }

    // Throws InputError as soon as the script cannot be read or output is being lost.
    static void converse(lab::Debugger& debugger, LineReader& reader, MonitorScreen& screen,
                         const umax::File& programOutput) {
        using Kind = LineReader::Result::Kind;
        const auto problem = [&] {
            return screen.problem.empty() ? programOutput.problem : screen.problem;
        };
        const auto keepGoing = [&] {
            const bool pressed = LineReader::takeInterrupt();
            if (pressed && reader.interactive())
                screen.noteControlC();
            return !pressed && problem().empty();
        };
        lab::Monitor monitor(
            debugger, [&](std::string_view text) { screen.say(text); }, keepGoing);
        monitor.begin();
        while (!monitor.finished() && problem().empty()) {
            LineReader::takeInterrupt(); // one that came too late for the last command
            const LineReader::Result line = reader.read("(multimax) ");
            if (line.kind == Kind::End)
                break;
            try {
                if (line.kind == Kind::Line)
                    monitor.execute(line.text);
            } catch (const InputError& error) {
                screen.say("");
                printError(fmt::format("error: {}\n", error.what()));
            }
        }
        if (!problem().empty())
            throw InputError(problem());
    }

    ExitStatus execute() const {
        lab::RunRequest request = machine.request();
        request.processors = processors;
        request.check();
        const lab::GuestProgram guest = program.load();
        std::vector<std::string> filesRead = guest.files;
        filesRead.insert(filesRead.end(), machine.settings.files.begin(),
                         machine.settings.files.end());
        filesRead.insert(filesRead.end(), {"/dev/stdin", input});
        requireDistinct({output, stats}, filesRead);
        requireWritable(stats);

        LineReader reader;
        const auto screen = std::make_shared<MonitorScreen>();
        umax::Environment& files = request.environment;
        if (!input.empty())
            files.input = umax::HostFile::forInput(input);
        else if (reader.interactive())
            files.input = screen;
        files.output = screen;
        if (!output.empty())
            files.output = umax::HostFile::forOutput(output);
        files.error = umax::HostFile::standard(STDERR_FILENO, "standard error");

        lab::Debugger debugger(guest, request, {std::size_t{historyMbytes} << 20});
        std::exception_ptr failure;
        try {
            converse(debugger, reader, *screen, *files.output);
        } catch (const InputError&) {
            failure = std::current_exception();
        }
        if (!stats.empty()) {
            const lab::Run& run = debugger.run();
            writeFile(stats,
                      toJson(lab::RunResult{run.job.outcome().value_or(lab::Outcome::Interrupted),
                                            run.statistics(), "", "", ""}));
        }
        if (LineReader::terminated())
            return ExitStatus::Interrupted;
        if (failure)
            std::rethrow_exception(failure);
        return ExitStatus::Done;
    }
};

} // namespace

void addDebugCommand(CommandLine& commands) {
    commands.add<DebugCommand>("debug", "Run a program under the monitor, forwards and backwards");
}

} // namespace multimax::cli
