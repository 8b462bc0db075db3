// The commands and their options as data, and what is made from them.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace multimax::cli {

struct OptionInfo {
    std::vector<std::string> names; // with their dashes
    std::string valueName;          // such as FILE
    bool required = false;
    std::string help;

    bool isPositional() const { return names.empty(); }
    bool isFlag() const { return valueName.empty(); }
    bool isNamed(std::string_view name) const { return std::ranges::count(names, name) != 0; }
};

// The program, or one of its commands.
struct CommandInfo {
    std::string name;
    std::string help;
    std::vector<OptionInfo> options;
    std::vector<CommandInfo> commands;
};

// The manual page's section on the commands.
std::string commandsInRoff(const CommandInfo& program);

// What the last of the words could become, for the scripts in packaging/completion. The first line
// is "files" or "folders" if the shell is to offer those too, or else "words". Each further line
// has a word, a tab and what the word means.
std::string completions(const CommandInfo& program, std::vector<std::string> words);

} // namespace multimax::cli
