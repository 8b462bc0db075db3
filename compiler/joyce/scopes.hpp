// What names mean, and what to tell the user when one means nothing.
#pragma once

#include "compiler/joyce/names.hpp"
#include "compiler/joyce/reporter.hpp"
#include "compiler/joyce/syntax.hpp"

#include <set>

namespace multimax::joyce {

struct Entity {
    enum class Kind : std::uint8_t { Constant, Type, Variable, Agent };

    Kind kind = Kind::Constant;
    const Type* type = nullptr;
    Datum value{};                // of a constant
    std::uint32_t offset = 0;     // of a variable
    const Agent* agent = nullptr; // of an agent
    Name name{};
};

class Scopes {
public:
    // Every definition but a variable's is added to `record`, which outlasts its scope.
    Scopes(Reporter& reporter, std::vector<DefinedName>& record)
        : reporter_(reporter), record_(record) {}

    // The definitions and variables to come are given for the sake of hints.
    void open(std::span<const Definition> definitions = {}, std::span<const Group> variables = {});
    void close() { scopes_.pop_front(); }

    void define(const Name& name, Entity entity);

    // The present scope, as the record knows it.
    std::uint32_t lastName() const { return scopes_.empty() ? noName : scopes_.front().lastName; }

    // Reports an error and returns null unless the name is of one of the kinds, which `wanted`
    // puts in words.
    const Entity* find(const Name& name, std::initializer_list<Entity::Kind> kinds,
                       std::string_view wanted);

private:
    struct Scope {
        std::span<const Definition> definitions;
        std::span<const Group> variables;
        std::unordered_map<std::string, Entity> entities; // by lower-case name
        std::set<std::string> missed;                     // reported as undefined
        std::uint32_t lastName;
    };

    void record(const Entity& entity);
    bool isVisible(const Entity& entity, const Scope& scope) const;
    const Entity* lookUp(const std::string& key) const;
    bool isOuterVariable(const std::string& key) const;
    std::string hintFor(const Name& name) const;

    Reporter& reporter_;
    std::vector<DefinedName>& record_;
    std::deque<Scope> scopes_; // the innermost first
};

// "did you mean 'x'?", or nothing if no candidate is near.
std::string spellingHint(std::string_view name, const std::vector<std::string>& candidates);

} // namespace multimax::joyce
