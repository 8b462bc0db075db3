// The command line. This is the one file that includes CLI11, which is slow to compile.
#include "support/errors.hpp"
#include "ui/cli/common.hpp"

#include <CLI/CLI.hpp>

#include <csignal>
#include <fcntl.h>
#include <unistd.h>

namespace multimax::cli {
namespace {

using Action = std::function<ExitStatus()>;

// Without this CLI11 would take -1 for a very large number, and 010 for eight.
const CLI::Validator decimal(
    [](std::string& text) -> std::string {
        if (text.empty() || text.find_first_not_of("0123456789") != std::string::npos ||
            text.size() > 19)
            return "'" + text + "' is not a whole number of at most 19 digits";
        text.erase(0, std::min(text.find_first_not_of('0'), text.size() - 1));
        return "";
    },
    "");

// An unset shell variable must not pass for an option that was left out.
const CLI::Validator
    notEmpty([](const std::string& text) { return text.empty() ? "the value is empty" : ""; }, "");

class CommandLine {
public:
    CommandLine();

    int execute(int argc, char** argv);

private:
    CLI::App& command(const std::string& name, const std::string& description,
                      const Action& action);
    void addRun();
    void addTranslators();
    void addInformation();

    CLI::App app_{"An emulator of the Encore Multimax 320 that runs Joyce programs.", "multimax"};
    Action chosen_;
    RunArguments run_;
    TranslateArguments translate_;
    SettingsArguments config_;
    bool asToml_ = false;
    std::string example_;
};

// One value each time that it is given, so that it cannot swallow the file's name.
void addRepeatable(CLI::App& app, const std::string& name, std::vector<std::string>& values,
                   const std::string& valueName, const std::string& description) {
    app.add_option(name, values, description)->type_name(valueName)->allow_extra_args(false);
}

void addSettings(CLI::App& app, SettingsArguments& settings) {
    addRepeatable(app, "--set", settings.assignments, "KEY=VALUE",
                  "Change a setting; `multimax config` lists them");
    addRepeatable(app, "--config", settings.files, "FILE",
                  "Read settings from a TOML file; --set overrides it");
}

void addSource(CLI::App& app, std::string& file, std::vector<std::string>& includeFolders,
               const std::string& description) {
    app.add_option("FILE", file, description)->required()->type_name("");
    addRepeatable(app, "-I", includeFolders, "DIR", "A folder where `use` and .include look");
}

CommandLine::CommandLine() {
    app_.set_version_flag("--version", "multimax " MULTIMAX_VERSION);
    app_.require_subcommand(0, 1);
    app_.footer("Try:  multimax run example:primes -p 18\n\n"
                "Exit status: 0 done, 1 compile or assembly errors, 2 bad usage, setting or file,\n"
                "3 run-time failure, 4 deadlock, 5 --max-time reached.");
    addRun();
    addTranslators();
    addInformation();
    for (CLI::App* subcommand : app_.get_subcommands({}))
        for (CLI::Option* option : subcommand->get_options())
            if (option->get_items_expected_min() > 0)
                option->check(notEmpty);
}

CLI::App& CommandLine::command(const std::string& name, const std::string& description,
                               const Action& action) {
    return *app_.add_subcommand(name, description)->callback([this, action] { chosen_ = action; });
}

void CommandLine::addRun() {
    CLI::App& app =
        command("run", "Boot the machine, run a program and exit", [&] { return run(run_); });
    addSource(app, run_.file, run_.includeFolders,
              "A .joyce, .pcode or .s file, an executable, or example:NAME");
    app.add_option("-p,--processors", run_.processors, "From 1 to machine.cpus; default 1")
        ->type_name("N")
        ->transform(decimal);
    app.add_option("--input", run_.input, "The program's input; default standard input")
        ->type_name("FILE");
    app.add_option("--output", run_.output, "The program's output; default standard output")
        ->type_name("FILE");
    addRepeatable(app, "--allow-read", run_.readable, "FILE",
                  "Let an assembly program open this file");
    addRepeatable(app, "--allow-write", run_.writable, "FILE", "Let it create or change this file");
    addSettings(app, run_.settings);
    app.add_flag("--exact", run_.exact, "Step every instruction in time order, with no shortcut");
    app.add_option("--seed", run_.seed,
                   "Perturb the timing to get another schedule; default 0, none")
        ->type_name("N")
        ->transform(decimal);
    app.add_option("--max-time", run_.maxSeconds, "Stop after this much simulated time")
        ->type_name("SECONDS");
    app.add_option("--stats", run_.stats, "Write counters as JSON, whatever the outcome")
        ->type_name("FILE");
    app.add_flag("--summary", run_.summary,
                 "Print the summary even if standard error is no terminal");
    app.add_flag("-q,--quiet", run_.quiet, "Show no progress or summary on a terminal");
}

void CommandLine::addTranslators() {
    TranslateArguments& arguments = translate_;
    const auto addOutput = [&](CLI::App& app, const std::string& extension) {
        app.add_option("-o,--output", arguments.output,
                       "Default: FILE with the extension " + extension)
            ->type_name("OUT");
        app.add_flag("--list", arguments.list, "Print a listing; then write a file only with -o");
    };

    CLI::App& compiler =
        command("compile", "Compile Joyce to P-code", [&] { return compile(translate_); });
    addSource(compiler, arguments.file, arguments.includeFolders, "The Joyce source");
    addOutput(compiler, ".pcode");

    CLI::App& assembler = command("asm", "Assemble NS32000 code to a Multimax executable",
                                  [&] { return assemble(translate_); });
    addSource(assembler, arguments.file, arguments.includeFolders,
              "The source, which begins at `start`");
    addOutput(assembler, ".out, or .bin with --raw");
    assembler.add_flag("--raw", arguments.raw, "Write the bare bytes, from address 0");

    CLI::App& disassembler = command("disasm", "Print an executable as assembly source",
                                     [&] { return disassemble(translate_); });
    disassembler.add_option("FILE", arguments.file, "An executable or P-code")
        ->required()
        ->type_name("");
    disassembler.add_flag("--raw", arguments.raw, "The file is bare bytes, from address 0");
}

void CommandLine::addInformation() {
    CLI::App& config =
        command("config", "List every setting with its default, unit, origin and meaning",
                [&] { return showConfig(config_, asToml_); });
    addSettings(config, config_);
    config.add_flag("--toml", asToml_, "Print them as a file for --config, with their ranges");

    command("examples", "List the built-in examples, or print one",
            [&] { return showExamples(example_); })
        .add_option("NAME", example_, "The example to print")
        ->type_name("");
}

int CommandLine::execute(int argc, char** argv) {
    try {
        app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app_.exit(error) == 0 ? Done : BadUsage;
    }
    if (chosen_)
        return chosen_();
    printError(app_.help());
    return BadUsage;
}

// Otherwise the next file to be opened would take the number of a closed standard file, and get
// what was meant for that. The stand-in faces the wrong way, so using it still fails.
void occupyClosedStandardFiles() {
    for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

} // namespace
} // namespace multimax::cli

int main(int argc, char** argv) {
    using namespace multimax;
    std::signal(SIGPIPE, SIG_IGN); // a closed pipe is then an error that can be reported
    cli::occupyClosedStandardFiles();
    try {
        return cli::CommandLine().execute(argc, argv);
    } catch (const SourceError& error) {
        cli::printError(error.what());
        return cli::SourceErrors;
    } catch (const std::bad_alloc&) {
        cli::printError("multimax: the host is out of memory\n");
    } catch (const std::exception& error) {
        cli::printError(std::string("multimax: ") + error.what() + "\n");
    }
    return cli::BadUsage;
}
