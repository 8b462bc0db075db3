// What several commands need.
#pragma once

#include "lab/settings.hpp"
#include "ui/cli/commands.hpp"

namespace multimax::cli {

// The files in order, and then the assignments.
lab::Settings resolve(const SettingsArguments& arguments);

// Throws InputError if standard output does not take it all.
void printOut(std::string_view text);
void printError(std::string_view text);

// Throws InputError if writing an output would destroy an input or another output.
void requireDistinct(const std::vector<std::string>& outputs, std::vector<std::string> inputs);

// So that a long job does not end in finding that its result has nowhere to go. Leaves an
// existing file as it is.
void requireWritable(const std::string& path);

} // namespace multimax::cli
