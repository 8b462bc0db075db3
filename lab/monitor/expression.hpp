// The monitor's expressions: numbers, $registers, symbols and the selected agent's variables.
#pragma once

#include "lab/monitor/session.hpp"

namespace multimax::lab::monitor {

struct Value {
    std::int64_t number = 0; // an address, for a label
    std::optional<double> real{};
    std::optional<Variable> variable{};
    std::optional<std::uint32_t> place{}; // in memory, of a variable or of *ADDRESS
    bool isAddress = false;
    bool isTruth = false;
};

// Both throw InputError.
Value evaluate(const Session& session, std::string_view text);

// Where a variable is, what a port leads to, or else the number.
std::uint32_t evaluateAddress(const Session& session, std::string_view text);

inline constexpr std::array<std::string_view, 12> registerNames = {
    "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "fp", "sp", "sb", "pc"};

} // namespace multimax::lab::monitor
