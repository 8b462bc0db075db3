#include "lab/monitor/commands/monitor.hpp"

#include "lab/monitor/commands/commands.hpp"
#include "support/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace multimax::lab::monitor {
namespace {

// What an empty line does after a command.
enum class Repeat : std::uint8_t { Never, Again, Onward };

struct Command {
    std::string_view name; // a heading has only this
    std::string_view aliases{};
    std::string_view arguments{};
    Action* action = nullptr;
    std::string_view summary{};
    Repeat repeat = Repeat::Never;
    std::string_view details{};
};

template <Goal::Unit unit, Direction direction = Direction::Forward>
void stepping(CommandContext& context, std::string_view count) {
    stepBy(context, count, unit, direction);
}

template <Goal::Unit unit>
constexpr Action* reversing = stepping<unit, Direction::Backward>;

template <Action* forTasks, Action* forMachineCode>
void byLanguage(CommandContext& context, std::string_view argument) {
    (context.language().hasTasks ? forTasks : forMachineCode)(context, argument);
}

void showFrame(CommandContext& context, std::string_view argument) {
    requireNoArgument(argument);
    context.showFocus();
}

void quitMonitor(CommandContext& context, std::string_view /*argument*/) {
    context.finished = true;
}

Action showHelp;

constexpr std::string_view expressionHelp =
    "An expression is one of the program's language, as in table[i + 1].key mod size, in the "
    "scope\n"
    "of the selected agent. It may also hold 0x numbers, labels, $registers, $cpu, $agent, C's\n"
    "operators, *ADDRESS for the word there and &VARIABLE for its address. $LABEL is the kernel's\n"
    "label even if the program has that name. /F is a format, as for x.";
constexpr std::string_view placeHelp =
    "PLACE is LINE, FILE:LINE, an agent procedure, a label, *ADDRESS, or a time such as 1.5ms.\n"
    "An agent procedure hides a kernel label of the same name; *NAME means the label.";
constexpr std::string_view setHelp =
    "PLACE is a variable or a part of one, a $register, a label for the word there, or *ADDRESS.\n"
    "S is b, h, w or g, for 1, 2, 4 or 8 bytes, or f or fg for a real. gdb's {short}ADDRESS and\n"
    "*(short *)ADDRESS work too. What the run did after this moment is forgotten, and the change\n"
    "becomes part of the run: going back, or 'run', and coming here again makes it again.";
constexpr std::string_view timeHelp =
    "TIME has a unit: ns, us, ms or s. It counts from the program's start, so the start-up's "
    "times\n"
    "are negative. 'goto +TIME' counts from now, and 'goto end' goes as far as the run does.";

using Step = Goal::Unit;

// clang-format off
constexpr Command commandTable[] = {
    {"Running"},
    {"run", "r", "", runAgain, "Run from the beginning"},
    {"start", "", "", startAtFirstLine, "Go to the program's first line"},
    {"starti", "", "", startAtFirstInstruction, "Go to the first instruction of the start-up"},
    {"continue", "c", "[N]", stepping<Step::None>, "Run to the next stop, or the Nth",
     Repeat::Again},
    {"advance", "until u", "PLACE", advanceToPlace, "Run to a place", Repeat::Never, placeHelp},
    {"step", "s", "[N]", stepping<Step::Line>, "To the next line", Repeat::Again,
     "It follows the selected agent from CPU to CPU; with none selected, it stops in any. In an\n"
     "assembly program it follows the selected CPU, and without a table of lines it is stepi."},
    {"next", "n", "[N]", stepOverLine, "The same, taking a call as one", Repeat::Again},
    {"stepi", "si", "[N]", stepping<Step::Instruction>, "One instruction of the selected CPU",
     Repeat::Again, "The other CPUs keep pace with it."},
    {"nexti", "ni", "[N]", stepOverCall, "The same, taking a call as one", Repeat::Again},
    {"stepp", "sp", "[N]", stepping<Step::Operation>, "To the agent's next P-code operation",
     Repeat::Again},
    {"stepb", "sb", "[N]", stepping<Step::Transaction>, "To the next bus transaction of any CPU",
     Repeat::Again, "An instruction that makes several is one step, and all are shown."},
    {"stepc", "sc", "[N]", stepping<Step::Communication>, "To the next communication",
     Repeat::Again, "It stops as two agents are matched. The system channel does not count."},

    {"Going back"},
    {"reverse-continue", "rc", "[N]", reversing<Step::None>, "Back to the previous stop",
     Repeat::Again},
    {"reverse-step", "rs reverse-next rn", "[N]", reversing<Step::Line>, "Back a line",
     Repeat::Again},
    {"reverse-stepi", "rsi", "[N]", reversing<Step::Instruction>, "Back an instruction",
     Repeat::Again},
    {"reverse-stepp", "rsp", "[N]", reversing<Step::Operation>, "Back a P-code operation",
     Repeat::Again},
    {"reverse-stepb", "rsb", "[N]", reversing<Step::Transaction>, "Back a bus transaction",
     Repeat::Again},
    {"reverse-stepc", "rsc", "[N]", reversing<Step::Communication>, "Back a communication",
     Repeat::Again},
    {"goto", "", "TIME", goToTime, "To any time, past all breakpoints", Repeat::Again, timeHelp},
    {"back", "", "[N | TIME]", goBackBy, "Back so many lines, or so much time", Repeat::Again, timeHelp},

    {"Stopping"},
    {"break", "b br", "[PLACE] [if EXPR]", setBreakpoint, "Stop at a line, label, address or time",
     Repeat::Never, placeHelp},
    {"tbreak", "", "[PLACE] [if EXPR]", setTemporaryBreakpoint, "The same, once", Repeat::Never,
     placeHelp},
    {"watch", "", "EXPR [if EXPR]", setWatchpoint, "Stop when a variable or a word changes",
     Repeat::Never, "It stops just after the write, in either direction."},
    {"condition", "", "N [EXPR]", setCondition, "Set or remove a breakpoint's condition",
     Repeat::Never, expressionHelp},
    {"delete", "d", "[N...]", deleteBreakpoints, "Remove breakpoints, or all"},
    {"disable", "", "[N...]", disableBreakpoints, "Turn breakpoints off, or all"},
    {"enable", "", "[N...]", enableBreakpoints, "Turn them on again"},
    {"info breakpoints", "watchpoints", "", showBreakpoints, "List them"},

    {"The program"},
    {"print", "p", "[/F] EXPR", printValue, "A variable, register or expression", Repeat::Never,
     expressionHelp},
    {"set", "", "[/S] PLACE = EXPR", setValue, "Change a variable, register or memory",
     Repeat::Never, setHelp},
    {"display", "", "[/F] EXPR", addDisplay, "Print it at every stop"},
    {"undisplay", "", "[EXPR]", removeDisplays, "No longer print it, or any"},
    {"whatis", "ptype", "EXPR", showType, "A value's type"},
    {"info locals", "args", "[all]", showLocals, "The agent's parameters and variables"},
    {"list", "l", "[PLACE[,LINE]]", listSource, "Source lines", Repeat::Onward},
    {"pcode", "", "", listOperations, "The P-code around the agent's operation"},
    {"backtrace", "bt where", "[all]", showBacktrace, "The agent and those that activated it"},
    {"frame", "f", "", showFrame, "Where the selected agent or CPU is"},
    {"agent", "", "[N]", selectAgent, "Select an agent"},
    {"thread", "t", "[N]", byLanguage<selectAgent, selectCpu>,
     "Select an agent; in assembly, a CPU"},
    {"info threads", "", "[all]", byLanguage<showAgents, showCpus>, "List those"},
    {"info agents", "a", "[all]", showAgents, "The agent tree"},
    {"info channels", "", "[all]", showChannels, "Channels and their waiters"},
    {"info queues", "", "", showQueues, "The ready queues"},
    {"info locks", "", "[all]", showLocks, "The kernel's locks, holders and waiters"},
    {"info output", "", "[all]", showOutput, "What the program has written up to now"},

    {"The machine"},
    {"cpu", "", "[N]", selectCpu, "Select a CPU"},
    {"info cpus", "", "", showCpus, "What each CPU is doing"},
    {"info registers", "", "[NAME...]", showRegisters, "The selected CPU's registers"},
    {"x", "", "[/NFS] ADDRESS", examineMemory, "Memory, as the selected CPU's process sees it",
     Repeat::Onward,
     "N counts items. F is x (hexadecimal), d (decimal), u (unsigned), o (octal), t (binary),\n"
     "c (character), a (address), f (real), s (string) or i (instruction). S is b, h, w or g,\n"
     "for 1, 2, 4 or 8 bytes. A variable stands for its address, and a port for its channel."},
    {"disassemble", "", "[FROM[,TO]]", showDisassembly, "The routine around the PC or an address"},
    {"info cache", "", "ADDRESS", showCacheLine, "A line, who holds it, who last invalidated it"},
    {"info symbols", "", "[PART] [all]", showSymbols, "Labels, or those with PART in their names"},
    {"info time", "", "", showTime, "The time, and the snapshots' size"},
    {"info statistics", "stats", "", showStatistics, "The counters up to now"},

    {"The monitor"},
    {"help", "h", "[COMMAND]", showHelp, "This list, or more about a command"},
    {"quit", "q exit", "", quitMonitor, "Leave"},
};
// clang-format on

// The second words of `info` are a group of their own, with their own aliases.
constexpr std::string_view infoGroup = "info ";

bool isInfo(std::string_view word) {
    return !word.empty() && infoGroup.starts_with(word);
}

// By its name, an alias, or the start of only one name.
const Command& findCommand(std::string_view word, bool inInfo) {
    const std::string_view group = inInfo ? infoGroup : "";
    std::vector<std::string> names;
    std::vector<std::string_view> begun;
    const Command* found = nullptr;
    for (const Command& command : commandTable) {
        if (command.action == nullptr || command.name.starts_with(infoGroup) != inInfo)
            continue;
        const std::string_view name = command.name.substr(group.size());
        if (name == word)
            return command;
        for (std::string_view aliases = command.aliases; !aliases.empty();)
            if (takeWord(aliases) == word)
                return command;
        names.emplace_back(name);
        if (name.starts_with(word)) {
            begun.push_back(name);
            found = &command;
        }
    }
    if (begun.size() == 1)
        return *found;
    if (word.empty())
        throw InputError(fmt::format("expected one of: {}", fmt::join(begun, ", ")));
    if (!begun.empty())
        throw InputError(fmt::format("'{}{}' could be: {}", group, word, fmt::join(begun, ", ")));
    std::string hint = didYouMean(word, names);
    if (!inInfo) {
        names = {"info"};
        for (const Command& command : commandTable)
            if (command.name.starts_with(infoGroup) &&
                command.name.substr(infoGroup.size()) == word)
                hint = fmt::format("; did you mean '{}'?", command.name);
        hint = hint.empty() ? didYouMean(word, names) : hint;
    }
    throw InputError(fmt::format("there is no command '{}{}'{}", group, word,
                                 hint.empty() ? "; 'help' lists them" : hint));
}

// Takes the command's words off the line. A format may follow with no space, as in x/4w.
const Command& takeCommand(std::string_view& line) {
    const std::string_view word = line.substr(0, line.find_first_of(" \t/", 1));
    line = trimmed(line.substr(word.size()));
    return isInfo(word) ? findCommand(takeWord(line), true) : findCommand(word, false);
}

std::string usageOf(const Command& command) {
    return std::string(trimmed(fmt::format("{} {}", command.name, command.arguments)));
}

void showHelp(CommandContext& context, std::string_view argument) {
    if (!argument.empty() && !isInfo(argument)) {
        const Command& command = takeCommand(argument);
        context.say("{}\n{}.", usageOf(command), command.summary);
        if (!command.details.empty())
            context.say("{}", command.details);
        if (!command.aliases.empty())
            context.say("Also: {}", command.aliases);
        return;
    }
    for (const Command& command : commandTable) {
        const bool listsInfo = command.name.starts_with(infoGroup);
        std::string_view aliases = listsInfo ? "" : command.aliases;
        if (!argument.empty() && !listsInfo)
            continue;
        if (command.action == nullptr)
            context.say("{}", command.name);
        else
            context.say("  {:<26}{:<6}{}", usageOf(command), takeWord(aliases), command.summary);
    }
    context.say(
        "The start of a name will do. An empty line repeats a step, and Ctrl-C interrupts.");
}

} // namespace
} // namespace multimax::lab::monitor

namespace multimax::lab {

std::vector<std::string_view> Monitor::commandNames() {
    std::vector<std::string_view> names;
    for (const monitor::Command& command : monitor::commandTable)
        if (command.action != nullptr)
            names.push_back(command.name);
    return names;
}

void Monitor::begin() {
    const Job& job = context_.debugger.run().job;
    context_.say("Debugging {} on {}. Times count from the program's start; "
                 "'help' lists the commands.",
                 job.program().name, counted(job.processors(), "processor"));
    const LineTable& lines = context_.program().lines;
    const bool hasText =
        std::ranges::any_of(lines.files, [](const SourceFile& file) { return !file.text.empty(); });
    if (lines.spans.empty())
        context_.say("The executable has no table of lines, so 'step' goes by instructions.");
    else if (!hasText && context_.language().hasTasks)
        context_.say("A {} file keeps no source and no named constants.", context_.language().code);
    else if (!hasText)
        context_.say("An executable keeps line numbers but no source, so 'list' disassembles.");
    monitor::goToTime(context_, "0");
}

void Monitor::execute(std::string_view line) {
    const std::string text(trimmed(line).empty() ? repeated_ : trimmed(line));
    repeated_.clear();
    if (text.empty() || text.starts_with('#'))
        return;
    std::string_view argument = text;
    const monitor::Command& command = monitor::takeCommand(argument);
    if (argument.empty() && !command.arguments.empty() && !command.arguments.ends_with(']') &&
        command.repeat != monitor::Repeat::Onward)
        throw InputError("usage: " + monitor::usageOf(command));
    command.action(context_, argument);
    if (command.repeat == monitor::Repeat::Again)
        repeated_ = text;
    if (command.repeat == monitor::Repeat::Onward)
        repeated_ = fmt::format("{} {}", command.name,
                                argument.starts_with('/') ? monitor::takeWord(argument) : "");
}

} // namespace multimax::lab
