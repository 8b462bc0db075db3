// The format letters of `print` and `x`. Both functions throw InputError for an unknown one.
#pragma once

#include "lab/guests/language_rules.hpp"
#include "lab/monitor/commands/context.hpp"

namespace multimax::lab::monitor {

std::string formatted(const CommandContext& context, std::uint64_t bits, unsigned bytes,
                      char format);

// An array, a record or a string has the format applied to each of its parts.
std::string formatted(const CommandContext& context, const Value& value, char format);

// With an escape if it cannot be printed.
std::string characterText(std::uint64_t code);

} // namespace multimax::lab::monitor
