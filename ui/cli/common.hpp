// What several commands need.
#pragma once

#include "ui/cli/command_line.hpp"

namespace multimax::cli {

// Throws InputError if standard output does not take it all.
void printOut(std::string_view text);
void printError(std::string_view text);

// Throws InputError if writing an output would destroy an input or another output.
void requireDistinct(const std::vector<std::string>& outputs, std::vector<std::string> inputs);

// As writeFile, but a result that is `empty` of figures leaves an old file as it is.
void writeResult(const std::string& path, std::string_view contents, bool empty);

// So that a long job does not end in finding that its result has nowhere to go. Leaves an
// existing file as it is.
void requireWritable(const std::string& path);

} // namespace multimax::cli
