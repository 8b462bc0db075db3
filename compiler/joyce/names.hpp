// What a source calls its constants, types and agents, for a debugger. P-code does not keep this.
#pragma once

#include "compiler/joyce/program.hpp"
#include "compiler/joyce/token.hpp"

namespace multimax::joyce {

inline constexpr std::uint32_t noName = UINT32_MAX;

struct DefinedName {
    enum class Kind : std::uint8_t { Constant, Type, Agent };

    std::string text;
    Kind kind = Kind::Constant;
    std::uint32_t type = noType;     // none for an agent or a string
    Datum value{};                   // of a constant
    std::uint32_t previous = noName; // the last name that was in scope where this one was defined
};

// A scope is known by its last name, from which `previous` leads outwards through all it can see.
struct DeclaredNames {
    std::vector<DefinedName> all;
    std::uint32_t outermostScope = noName;
    std::vector<std::uint32_t> agentScopes; // of the statements of each of Program::agents
};

} // namespace multimax::joyce
