#include "lab/console/syntax.hpp"

#include "support/errors.hpp"

#include <fmt/core.h>

#include <cstdlib>

namespace multimax::lab::console {
namespace {

constexpr std::string_view blanks = " \t", wordEnds = " \t<>&;|";

void skipBlanks(std::string_view& rest) {
    rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of(blanks)));
}

bool atWordEnd(std::string_view rest) {
    return rest.empty() || wordEnds.find(rest.front()) != std::string_view::npos;
}

char takeCharacter(std::string_view& rest) {
    const char first = rest.front();
    rest.remove_prefix(1);
    return first;
}

std::string takeWord(std::string_view& rest) {
    std::string word;
    const char* home = std::getenv("HOME");
    if (home != nullptr && rest.starts_with('~') &&
        (rest.starts_with("~/") || atWordEnd(rest.substr(1)))) {
        word = home;
        rest.remove_prefix(1);
    }
    char quote = 0;
    while (quote != 0 || !atWordEnd(rest)) {
        if (rest.empty())
            throw InputError(fmt::format("the closing {} is missing", quote));
        const char next = takeCharacter(rest);
        const bool escapes =
            next == '\\' && !rest.empty() &&
            (quote == 0 || (quote == '"' && (rest.front() == '"' || rest.front() == '\\')));
        if (escapes)
            word += takeCharacter(rest);
        else if (quote == 0 && (next == '"' || next == '\''))
            quote = next;
        else if (next == quote)
            quote = 0;
        else
            word += next;
    }
    return word;
}

void takeRedirection(std::string_view& rest, Command& command) {
    if (rest.starts_with(">>") || rest.starts_with("<<"))
        throw InputError(fmt::format("there is no {}; use {} FILE", rest.substr(0, 2), rest[0]));
    const char sign = takeCharacter(rest);
    std::optional<std::string>& file = sign == '<' ? command.input : command.output;
    skipBlanks(rest);
    if (atWordEnd(rest))
        throw InputError(fmt::format("a file's name must follow {}", sign));
    if (file)
        throw InputError(fmt::format("a command takes only one {}", sign));
    file = takeWord(rest);
}

Command takeCommand(std::string_view& rest) {
    Command command;
    const std::string_view whole = rest;
    for (; !rest.empty() && !rest.starts_with('#') && !rest.starts_with('&') &&
           !rest.starts_with(';');
         skipBlanks(rest)) {
        if (rest.starts_with('|'))
            throw InputError("there are no pipes; use > FILE and then < FILE");
        if (rest.starts_with('<') || rest.starts_with('>'))
            takeRedirection(rest, command);
        else
            command.words.push_back(takeWord(rest));
    }
    if (command.words.empty())
        throw InputError(fmt::format("a command must come before {}", whole.front()));
    if (rest.starts_with("&&"))
        throw InputError("there is no &&; use ; between commands");
    command.text = whole.substr(0, whole.size() - rest.size());
    command.text.erase(command.text.find_last_not_of(blanks) + 1);
    if (!rest.empty() && !rest.starts_with('#'))
        command.background = takeCharacter(rest) == '&';
    return command;
}

} // namespace

std::vector<Command> parseLine(std::string_view line) {
    if (line.find('\0') != std::string_view::npos)
        throw InputError("the line holds a zero byte; a script must be text in UTF-8");
    std::vector<Command> commands;
    for (skipBlanks(line); !line.empty() && !line.starts_with('#'); skipBlanks(line))
        commands.push_back(takeCommand(line));
    return commands;
}

} // namespace multimax::lab::console
