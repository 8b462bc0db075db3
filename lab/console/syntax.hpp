// The console's command language: a small part of the Bourne shell's.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace multimax::lab::console {

struct Command {
    std::vector<std::string> words; // at least one
    std::optional<std::string> input;
    std::optional<std::string> output;
    bool background = false;
    std::string text; // as typed, without the & or ; that ends it
};

// None for a blank line or a comment. Throws InputError.
std::vector<Command> parseLine(std::string_view line);

} // namespace multimax::lab::console
