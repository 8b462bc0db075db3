// The monitor's expressions: those of the program's language, with registers, memory and symbols.
#pragma once

#include "lab/guests/language_rules.hpp"
#include "lab/monitor/commands/context.hpp"

#include <array>
#include <memory>

namespace multimax::lab::monitor {

// For the selected agent at the present moment.
std::unique_ptr<LanguageRules> rulesOf(const CommandContext& context);

// These throw InputError.
Value evaluate(const CommandContext& context, std::string_view text);

// For a command that wants a place in memory: there a type or a procedure hides no label.
Value evaluatePlace(const CommandContext& context, std::string_view text);

// Where a variable is, what a port leads to, or else the number.
std::uint32_t evaluateAddress(const CommandContext& context, std::string_view text);

inline constexpr std::array<std::string_view, 12> registerNames = {
    "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "fp", "sp", "sb", "pc"};

} // namespace multimax::lab::monitor
