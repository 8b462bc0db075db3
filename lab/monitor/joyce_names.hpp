// What a name means in the statements of the selected agent, or else at the outermost level.
#pragma once

#include "lab/monitor/session.hpp"

namespace multimax::lab::monitor {

class JoyceNames {
public:
    explicit JoyceNames(const Session& session);

    // Case does not matter. A variable hides any other name.
    const Variable* variable(std::string_view name) const;
    std::optional<joyce::DefinedName> definition(std::string_view name) const;

    // Says why neither of those knows the name. The others are more to suggest.
    std::string whyUnknown(const std::string& name, std::vector<std::string> others) const;

private:
    std::vector<const joyce::DefinedName*> inScope() const; // the innermost first
    std::optional<joyce::DefinedName> fromTypeTable(const std::string& key) const;

    const Session& session_;
    const joyce::Program& program_;
    const joyce::Names& names_;
    std::optional<AgentView> agent_;
    std::vector<Variable> variables_;
    std::uint32_t scope_;
};

// That of integers, reals, booleans or characters.
std::uint32_t predefinedType(const joyce::Program& program, joyce::TypeKind kind);

} // namespace multimax::lab::monitor
