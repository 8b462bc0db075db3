// The commands, but for those that start a job.
#include "lab/console/console.hpp"
#include "lab/console/listings.hpp"
#include "lab/run.hpp"
#include "support/files.hpp"
#include "support/numbers.hpp"
#include "support/spelling.hpp"

#include <fmt/core.h>

#include <filesystem>

namespace multimax::lab::console {
namespace {

std::span<const std::string> argumentsOf(const Command& command) {
    return std::span(command.words).subspan(1);
}

void requireNoArguments(const Command& command) {
    if (command.words.size() > 1)
        throw InputError("it takes no arguments");
}

InputError noSuchJob(const std::string& name) {
    return InputError{fmt::format("there is no {} {}; `ps` lists processes, and jobs as in %1",
                                  name.starts_with('%') ? "job" : "process", name)};
}

} // namespace

struct Console::Builtin {
    enum class Kind : std::uint8_t { StartsJob, Prints, Plain };

    std::string_view name;
    std::string_view arguments;
    std::string meaning;
    void (Console::*action)(const Command&);
    Kind kind = Kind::Plain;
};

std::span<const Console::Builtin> Console::builtins() {
    using enum Builtin::Kind;
    static const std::vector<Builtin> all = [] {
        std::vector<Builtin> list;
        for (const Language* language : languages())
            if (!language->command.empty())
                list.push_back({language->command, "[-p N] [-I DIR] FILE",
                                fmt::format("Run a {} program on N processors", language->name),
                                &Console::launch, StartsJob});
        list.insert(
            list.end(),
            {
                {"run", "[-p N] [-I DIR] FILE", "Run an assembly program, or any other",
                 &Console::launch, StartsJob},
                {"time", "COMMAND ...", "Run a program, and report the simulated time",
                 &Console::time, StartsJob},
                {"ps", "", "List the processes, their CPUs and states", &Console::listProcesses,
                 Prints},
                {"kill", "PID|%JOB ...", "End a process or a job", &Console::kill},
                {"wait", "[PID|%JOB ...]", "Wait for these background jobs, or for all",
                 &Console::wait},
                {"sleep", "SECONDS", "Let simulated time pass", &Console::sleep},
                {"ls", "[FOLDER|example: ...]", "List a host folder, or the built-in examples",
                 &Console::listFiles, Prints},
                {"help", "[COMMAND]", "Show this", &Console::help, Prints},
                {"halt", "", "End every job and stop the machine", &Console::halt},
            });
        return list;
    }();
    return all;
}

void Console::execute(Command command) {
    std::string& name = command.words.front();
    if (name == "exit" || name == "quit")
        name = "halt";
    if (name != "halt")
        status_ = Status::Done;
    try {
        const auto builtin = std::ranges::find(builtins(), name, &Builtin::name);
        if (builtin == builtins().end()) {
            std::vector<std::string> names;
            for (const Builtin& known : builtins())
                names.emplace_back(known.name);
            std::error_code ignored;
            if (name.starts_with(examplePrefix) || std::filesystem::is_regular_file(name, ignored))
                throw InputError("no such command; to run a program, put `run` before it");
            throw InputError("no such command" + didYouMeanOr(name, names, "`help` lists them"));
        }
        if (builtin->kind != Builtin::Kind::StartsJob && (command.background || command.input))
            throw InputError("& and < are only for programs");
        if (builtin->kind == Builtin::Kind::Plain && command.output)
            throw InputError("it prints nothing for > to take");
        (this->*builtin->action)(command);
    } catch (const SourceError& error) {
        screen_.say(error.what());
        status_ = Status::SourceErrors;
    } catch (const InputError& error) {
        screen_.say(fmt::format("{}: {}\n", name, error.what()));
        status_ = Status::BadUsage;
    }
}

void Console::show(const Command& command, const std::string& text) {
    if (!command.output)
        return screen_.say(text);
    requireSafeToWrite(*command.output, {});
    writeFile(*command.output, text);
}

void Console::help(const Command& command) {
    std::string text;
    for (const Builtin& builtin : builtins())
        if (command.words.size() == 1 || std::ranges::count(argumentsOf(command), builtin.name) > 0)
            text +=
                fmt::format("  {:<28} {}\n", fmt::format("{} {}", builtin.name, builtin.arguments),
                            builtin.meaning);
    if (text.empty())
        throw InputError(fmt::format("there is no command {}", command.words[1]));
    if (command.words.size() == 1)
        text += "\nA FILE is any path on the host, in quotes if it has spaces, or example:NAME.\n"
                "After a program, < FILE gives its input, > FILE takes its output, and & runs\n"
                "it in the background. Ctrl-C stops the foreground job; Ctrl-D ends its input.\n";
    show(command, text);
}

void Console::listFiles(const Command& command) {
    std::string text;
    if (command.words.size() == 1)
        text = fileListing(".") + "\nBuilt in:\n" + fileListing(std::string(examplePrefix));
    for (const std::string& path : argumentsOf(command))
        text += (command.words.size() > 2 ? path + ":\n" : "") + fileListing(path);
    show(command, text);
}

void Console::listProcesses(const Command& command) {
    requireNoArguments(command);
    show(command, processListing(computer_, jobs_));
}

// By its own number or that of a process of its that has not ended. Null if there is none.
ActiveJob* Console::findJob(const std::string& name) {
    const bool byJob = name.starts_with('%');
    const std::optional<unsigned> number = numberIn<unsigned>(name.substr(byJob ? 1 : 0));
    if (!number)
        throw InputError(
            fmt::format("'{}' is neither a process's number nor a job's, as in %1", name));
    const auto& processes = computer_.system.processes();
    const auto process = processes.find(*number);
    const bool lives =
        process != processes.end() && process->second.state != umax::Process::State::Ended;
    for (ActiveJob& active : jobs_)
        if (byJob ? active.number == *number
                  : lives && process->second.job.get() == &active.job->processes())
            return &active;
    return nullptr;
}

void Console::kill(const Command& command) {
    std::span<const std::string> names = argumentsOf(command);
    if (!names.empty() && (names.front() == "-9" || names.front() == "-KILL"))
        names = names.subspan(1);
    if (names.empty())
        throw InputError("name a process, or a job as in %1; `ps` lists them");
    for (const std::string& name : names)
        if (findJob(name) == nullptr)
            throw noSuchJob(name);
    for (const std::string& name : names) {
        ActiveJob* active = findJob(name);
        if (active == nullptr) // it went with an earlier one
            continue;
        // A kernel cannot go on without any one of its processes.
        if (name.starts_with('%') || active->program.language().hasTasks ||
            active->job->processes().liveProcesses == 1 ||
            numberIn<unsigned>(name) == active->job->processes().firstProcess)
            stop(*active, "");
        else
            computer_.system.terminate(numberIn<unsigned>(name).value());
    }
}

void Console::wait(const Command& command) {
    const std::span<const std::string> names = argumentsOf(command);
    std::set<unsigned> numbers;
    for (const std::string& name : names)
        if (const ActiveJob* active = findJob(name))
            numbers.insert(active->number);
        else if (!endedJobs_.contains(name))
            throw noSuchJob(name);
    if (names.empty())
        for (const ActiveJob& active : jobs_)
            numbers.insert(active.number);
    awaited_ = numbers;
    for (const auto& [name, status] : endedJobs_)
        if (status_ == Status::Done && (names.empty() || std::ranges::count(names, name) > 0))
            status_ = status;
    if (names.empty())
        endedJobs_.clear();
}

void Console::sleep(const Command& command) {
    const double seconds =
        command.words.size() == 2 ? numberIn<double>(command.words[1]).value_or(-1) : -1;
    if (!(seconds >= 0 && seconds <= longestRunSeconds))
        throw InputError(
            fmt::format("give a number of simulated seconds, from 0 to {}", longestRunSeconds));
    wakeAt_ = computer_.machine.now() + computer_.machine.time.clocksIn(seconds * 1e6);
}

void Console::halt(const Command& command) {
    requireNoArguments(command);
    haltMachine();
}

void Console::time(const Command& command) {
    Command timed = command;
    timed.words.erase(timed.words.begin());
    const auto launcher = timed.words.empty()
                              ? builtins().end()
                              : std::ranges::find(builtins(), timed.words.front(), &Builtin::name);
    if (launcher == builtins().end() || launcher->action != &Console::launch)
        throw InputError(
            "a command that runs a program must follow, as in `time run -p 4 example:primes`");
    launchJob(timed, true);
}

} // namespace multimax::lab::console
