#include "ui/cli/command_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace multimax::cli {
namespace {

// On one line, which roff cannot take for a request.
std::string roffLine(const std::string& text) {
    std::string line = "\\&";
    for (const char character : text)
        line += character == '\\'   ? "\\e"
                : character == '-'  ? "\\-"
                : character == '`'  ? "\\(ga"
                : character == '\n' ? " "
                                    : std::string(1, character);
    return line + "\n";
}

} // namespace

std::string commandsInRoff(const CommandInfo& program) {
    std::string text;
    for (const CommandInfo& command : program.commands) {
        std::string heading = program.name + " " + command.name;
        std::string items;
        for (const OptionInfo& option : command.options) {
            if (option.isNamed("--help"))
                continue;
            std::string usage = fmt::format("{}", fmt::join(option.names, ","));
            usage += (usage.empty() || option.isFlag() ? "" : " ") + option.valueName;
            if (option.isPositional())
                heading += option.required ? " " + usage : " [" + usage + "]";
            items += ".TP\n.B " + roffLine(usage) + roffLine(option.help);
        }
        text += ".SS " + roffLine(heading) + roffLine(command.help + ".") + items;
    }
    return text;
}

} // namespace multimax::cli
