#include "lab/guests/joyce/names.hpp"

#include "compiler/joyce/operations.hpp"
#include "support/errors.hpp"
#include "support/spelling.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::lab {

std::uint32_t predefinedType(const joyce::Program& program, joyce::TypeKind kind) {
    const auto type = std::ranges::find(program.types, kind, &joyce::TypeInfo::kind);
    if (type == program.types.end())
        throw InputError("the P-code file lacks the predefined types");
    return static_cast<std::uint32_t>(type - program.types.begin());
}

JoyceNames::JoyceNames(const joyce::DeclaredNames& names, const JoyceVariables& variables)
    : whyNoAgent_(variables.scope.whyNoTask), program_(variables.program), names_(names),
      agent_(variables.procedure()), variables_(variables.all()), scope_(names.outermostScope) {
    if (agent_ != nullptr && !names_.agentScopes.empty())
        scope_ = names_.agentScopes.at(agent_ - program_.agents.data());
}

const Variable* JoyceNames::variable(std::string_view name) const {
    for (const Variable& each : variables_)
        if (lowerCase(each.name) == lowerCase(name))
            return &each;
    return nullptr;
}

std::vector<const joyce::DefinedName*> JoyceNames::inScope() const {
    std::vector<const joyce::DefinedName*> visible;
    for (std::uint32_t n = scope_; n != joyce::noName; n = names_.all[n].previous)
        visible.push_back(&names_.all[n]);
    return visible;
}

std::optional<joyce::DefinedName> JoyceNames::definition(std::string_view name) const {
    const std::string key = lowerCase(name);
    for (const joyce::DefinedName* each : inScope())
        if (lowerCase(each->text) == key)
            return *each;
    if (std::optional<joyce::DefinedName> found = fromTypeTable(key))
        return found;

    // These are in scope unless the program came as P-code.
    using joyce::TypeKind;
    constexpr std::tuple<std::string_view, TypeKind, std::int64_t> predefined[] = {
        {"false", TypeKind::Boolean, 0},
        {"true", TypeKind::Boolean, 1},
        {"maxint", TypeKind::Integer, INT32_MAX},
        {"console", TypeKind::Port, joyce::consolePort}};
    for (const auto& [text, kind, value] : predefined)
        if (key == text)
            return {{.text = key, .type = predefinedType(program_, kind), .value = value}};
    return std::nullopt;
}

// The table has no scopes, so it serves for a name that only one type of the program defines.
// Of a source it gives only enumerated constants.
std::optional<joyce::DefinedName> JoyceNames::fromTypeTable(const std::string& key) const {
    using Kind = joyce::DefinedName::Kind;
    std::vector<joyce::DefinedName> found;
    for (std::uint32_t n = 0; n < program_.types.size(); ++n) {
        const joyce::TypeInfo& type = program_.types[n];
        if (names_.all.empty() && lowerCase(type.name) == key)
            found.push_back({type.name, Kind::Type, n});
        if (type.kind != joyce::TypeKind::Enumerated)
            continue;
        for (std::int64_t ordinal = 0; ordinal < std::ssize(type.members); ++ordinal)
            if (lowerCase(type.members[ordinal].name) == key)
                found.push_back({key, Kind::Constant, n, ordinal});
    }
    if (found.size() > 1 && names_.all.empty())
        throw InputError(fmt::format("the program defines '{}' more than once, and a P-code file "
                                     "keeps no scopes; debug its source",
                                     key));
    return found.size() == 1 ? std::optional(found.front()) : std::nullopt;
}

std::string JoyceNames::whyUnknown(const std::string& name, std::vector<std::string> others) const {
    for (const joyce::DefinedName& each : names_.all)
        if (lowerCase(each.text) == lowerCase(name))
            return fmt::format("'{}' is not in scope {}; 'agent N' chooses an agent", name,
                               agent_ != nullptr ? "in agent " + agent_->name
                                                 : "outside the agents");
    const std::string_view caveat =
        names_.all.empty() ? " (a P-code file keeps no named constants; debug its source for those)"
                           : "";
    if (agent_ == nullptr)
        return whyNoAgent_ + std::string(caveat);
    std::vector<std::string> known;
    known.reserve(variables_.size());
    for (const Variable& each : variables_)
        known.push_back(each.name);
    for (const joyce::DefinedName* each : inScope())
        known.push_back(each->text);
    std::ranges::move(others, std::back_inserter(known));
    return fmt::format("agent {} has no variable '{}'{}{}", agent_->name, name, caveat,
                       didYouMean(name, known));
}

} // namespace multimax::lab
