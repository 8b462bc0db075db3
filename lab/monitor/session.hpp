// What the monitor's commands share: the focus, and ways to read arguments and to show things.
#pragma once

#include "lab/monitor/program_view.hpp"
#include "lab/monitor/values.hpp"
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

struct SourcePlace {
    std::uint32_t file = 0;
    std::uint32_t line = 1;
};

struct Session {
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
    std::optional<SourcePlace> nextListed{};
    std::uint32_t nextExamined = 0;
    char examineFormat = 'x';
    char examineSize = 'w';
    bool finished = false;

    template <class... Values>
    void say(fmt::format_string<Values...> format, Values&&... values) const {
        print(fmt::format(format, std::forward<Values>(values)...) + '\n');
    }

    // These throw InputError, saying why there is none.
    const joyce::Program& program() const;
    KernelView kernel() const;
    AgentView agent() const;
    const ns32000::Registers& registers() const;
    std::uint32_t fileNamed(std::string_view name) const;

    // LINE, FILE:LINE or an agent procedure's name; none if the text is of another kind.
    std::optional<SourcePlace> sourcePlace(std::string_view text) const;

    std::optional<AgentView> findAgent(std::uint64_t serial) const;
    std::uint64_t serialOf(std::uint32_t agentOrChannel) const; // 0 if it has no record
    void focusOnCpu(unsigned number);

    std::string addressText(std::uint32_t address) const; // with its name
    std::string timeText(Clock clock) const;
    std::string stateText(const AgentView& view) const;
    std::vector<std::string_view> sourceOf(std::uint32_t file) const;

    void showInstruction() const;
    void showOperations(std::uint32_t site, unsigned before, unsigned after) const;
    void showAgent(const AgentView& view) const; // with its source line
    void showFocus() const;
};

// Prints the first rows of a list, and counts the rest. The argument "all" lifts the limit.
class BoundedList {
public:
    BoundedList(const Session& session, std::string_view argument);

    bool admit() { return ++rows_ <= most_; }
    void finish(std::string_view ifEmpty) const;

private:
    const Session& session_;
    std::size_t most_;
    std::size_t rows_ = 0;
};

// Takes the first word off the text.
std::string_view takeWord(std::string_view& text);

// These throw InputError.
std::uint32_t countIn(std::string_view text, std::string_view what);
double microsecondsIn(std::string_view text);
void requireNoArgument(std::string_view text);

bool looksLikeTime(std::string_view text);

// "; did you mean ...?", or nothing.
std::string suggestion(std::string_view name, const std::vector<std::string>& candidates);

// Numbers in order, as in "0-3, 7".
std::string rangesText(const std::vector<unsigned>& numbers);

} // namespace multimax::lab::monitor
