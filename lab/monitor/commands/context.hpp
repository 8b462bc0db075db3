// What the monitor's commands share: the focus, and ways to show things.
#pragma once

#include "lab/monitor/commands/arguments.hpp"
#include "lab/monitor/program_view.hpp"
#include "support/errors.hpp"
#include "support/spelling.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace multimax::lab::monitor {

// What the monitor adds to one of the debugger's breakpoints.
struct BreakpointNote {
    std::string text;
    std::string condition{};
    bool temporary = false;
    std::optional<Variable> variable{}; // that is watched, with its agent's serial number
    std::uint64_t owner = 0;
    std::uint64_t stops = 0;
};

struct CommandContext {
    using Printer = std::function<void(std::string_view)>;

    Debugger& debugger;
    Printer print;
    Debugger::KeepGoing keepGoing;

    unsigned cpu = 0;
    std::uint64_t agentSerial = 0; // 0 for none
    bool agentHasEnded = false;
    std::map<unsigned, BreakpointNote> notes{};
    std::vector<std::string> displays{};

    // Where `list` and `x` go on.
    std::optional<SourceLine> nextListed{};
    std::uint32_t nextExamined = 0;
    char examineFormat = 'x';
    char examineSize = 'w';
    bool finished = false;

    template <class... Values>
    void say(fmt::format_string<Values...> format, Values&&... values) const {
        print(fmt::format(format, std::forward<Values>(values)...) + '\n');
    }

    const DebugInfo& program() const { return debugger.debugInfo(); }
    const Language& language() const { return program().language; }
    const ns32000::Registers& registers() const;
    Scope scope() const;

    // These throw InputError, saying why there is none.
    const Runtime& tasks() const; // a run-time whose tasks can be read
    AgentView agent() const;
    std::uint32_t fileNamed(std::string_view name) const;

    // Where the selected agent, or CPU in machine code, is; or else where the program begins.
    SourceLine presentLine() const;

    // LINE, FILE:LINE or a procedure's name; none if the text is of another kind.
    std::optional<SourceLine> sourcePlace(std::string_view text) const;

    std::optional<AgentView> findAgent(std::uint64_t serial) const;
    std::uint64_t serialOf(std::uint32_t agentOrChannel) const; // 0 if it has no record
    void focusOnCpu(unsigned number);

    std::string addressText(std::uint32_t address) const; // with its name
    std::string timeText(Clock clock) const;
    std::string stateText(const AgentView& view) const;
    std::string agentText(std::uint32_t agent) const; // its number and name
    std::string lineText(SourceLine line) const;      // FILE:LINE, safe to print
    std::string siteText(Site site) const;

    void showInstruction() const;                // with its source line, if it is the program's own
    void showAgent(const AgentView& view) const; // with its source line
    void showFocus() const;
};

// Prints the first rows of a list, and counts the rest. The argument "all" lifts the limit.
class BoundedList {
public:
    BoundedList(const CommandContext& context, std::string_view argument);

    bool admit() { return ++rows_ <= most_; }
    void finish(std::string_view ifEmpty) const;

private:
    const CommandContext& context_;
    std::size_t most_;
    std::size_t rows_ = 0;
};

} // namespace multimax::lab::monitor
