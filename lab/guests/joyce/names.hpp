// What a name means in the statements of the selected agent, or else at the outermost level.
#pragma once

#include "compiler/joyce/compiler.hpp"
#include "lab/guests/joyce/variables.hpp"

namespace multimax::lab {

class JoyceNames {
public:
    JoyceNames(const joyce::DeclaredNames& names, const JoyceVariables& variables);

    // Case does not matter. A variable hides any other name.
    const Variable* variable(std::string_view name) const;
    std::optional<joyce::DefinedName> definition(std::string_view name) const;

    // Says why neither of those knows the name. The others are more to suggest.
    std::string whyUnknown(const std::string& name, std::vector<std::string> others) const;

private:
    std::vector<const joyce::DefinedName*> inScope() const; // the innermost first
    std::optional<joyce::DefinedName> fromTypeTable(const std::string& key) const;

    std::string whyNoAgent_;
    const joyce::Program& program_;
    const joyce::DeclaredNames& names_;
    const joyce::AgentInfo* agent_;
    std::vector<Variable> variables_;
    std::uint32_t scope_;
};

// That of integers, reals, booleans or characters.
std::uint32_t predefinedType(const joyce::Program& program, joyce::TypeKind kind);

} // namespace multimax::lab
