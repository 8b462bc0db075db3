#include "lab/console/bare_machine.hpp"
#include "lab/console/console.hpp"
#include "support/errors.hpp"
#include "ui/cli/common.hpp"
#include "ui/cli/line_reader.hpp"
#include "ui/cli/progress.hpp"
#include "ui/cli/shared_options.hpp"

namespace multimax::cli {
namespace {

// Short enough that keys seem to act at once while jobs run.
constexpr double bootStepMicroseconds = 5000;

void converse(lab::console::Console& console, LineReader& reader) {
    using State = lab::console::Console::State;
    using Kind = LineReader::Result::Kind;
    const auto work = [&] {
        const bool more = console.advance(bootStepMicroseconds);
        reader.print(console.takeOutput());
        return more;
    };
    for (;;) {
        reader.print(console.takeOutput());
        const State state = console.state();
        if (state == State::Halted)
            return;
        if (LineReader::terminated()) {
            console.interrupt();
            console.endInput();
            continue;
        }
        if (state == State::Busy) {
            work();
            if (!LineReader::takeInterrupt())
                continue;
            if (reader.interactive()) // to get past the terminal's ^C
                reader.print("\n");
            console.interrupt();
            continue;
        }
        const std::string prompt(state == State::Prompt ? lab::console::Console::prompt : "");
        const LineReader::Result typed = reader.read(prompt, [&] {
            const bool more = work();
            if (console.state() != state)
                reader.cancel();
            return more;
        });
        if (typed.kind == Kind::Line)
            console.enter(typed.text);
        else if (typed.kind == Kind::Interrupted)
            console.interrupt();
        else if (console.state() == state && !LineReader::terminated())
            console.endInput();
    }
}

struct BootCommand {
    MachineOptions machine;
    std::vector<std::string> includeFolders;
    std::string rom;

    void declare(Options& options) {
        options.value("--rom", rom, "FILE",
                      "Boot this .s file, executable or raw image instead, with no shim");
        options.value("-I", includeFolders, "DIR", "A folder where `use` and .include look");
        machine.declare(options);
    }

    ExitStatus bootRom() const {
        std::vector<Diagnostic> warnings;
        Executable image = lab::console::loadRom(rom, includeFolders, &warnings);
        printError(render(warnings));
        lab::console::BareMachine bare(std::move(image), machine.settings.resolve(), machine.run,
                                       machine.maxSeconds);
        catchInterrupts();
        bool lineUnfinished = false;
        while (!bare.outcome()) {
            if (bare.advance(bootStepMicroseconds) && interrupted())
                bare.interrupt();
            if (const std::string text = bare.takeOutput(); !text.empty()) {
                printOut(text);
                lineUnfinished = !text.ends_with('\n');
            }
        }
        printError((lineUnfinished ? "\n" : "") + bare.report());
        return statusOf(bare.outcome().value());
    }

    ExitStatus bootConsole() const {
        LineReader reader;
        lab::console::Request request;
        request.settings = machine.settings.resolve();
        request.options = machine.run;
        request.maxSeconds = machine.maxSeconds;
        request.includeFolders = includeFolders;
        request.protectedFiles = machine.settings.files;
        request.protectedFiles.insert(request.protectedFiles.end(), {"/dev/stdin", "/dev/stdout"});
        request.scripted = request.echo = !reader.interactive();
        request.warn = [](const Diagnostic& warning) { printError(render(warning)); };
        lab::console::Console console(std::move(request));
        try {
            converse(console, reader);
        } catch (const InputError&) {
            if (!LineReader::terminated()) // which may have broken off a write
                throw;
        }
        if (LineReader::terminated())
            return ExitStatus::Interrupted;

        // A person has seen each error already.
        const auto status = console.status();
        return reader.interactive() && status != ExitStatus::TimeLimit ? ExitStatus::Done : status;
    }

    ExitStatus execute() const { return rom.empty() ? bootConsole() : bootRom(); }
};

} // namespace

void addBootCommand(CommandLine& commands) {
    commands.add<BootCommand>("boot", "Boot to the machine's console, or boot a ROM of your own");
}

} // namespace multimax::cli
