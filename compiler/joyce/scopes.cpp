#include "compiler/joyce/scopes.hpp"

#include "support/spelling.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax::joyce {
namespace {

// Names that a newcomer expects to find.
const std::map<std::string_view, std::string_view> familiarNames = {
    {"write", "output goes through a channel: console!writestr(\"text\"), console!writeint(n)"},
    {"writeln", "output goes through a channel: console!writestr(\"text\"); console!writeln"},
    {"read", "input comes through a channel: console?read(c), console?readint(n)"},
    {"readln", "input comes through a channel: console?read(c), console?readint(n)"},
    {"ord", "convert with 'integer(x)'"},
    {"chr", "convert with 'char(n)'"},
    {"round", "'integer(x)' rounds a real"},
    {"trunc", "'integer(x)' rounds a real; nothing truncates one"},
    {"odd", "write 'n mod 2 = 1'"},
    {"inc", "write 'n := n + 1'"},
    {"dec", "write 'n := n - 1'"},
    {"abs", "Joyce has no standard functions"},
    {"sqr", "Joyce has no standard functions"},
    {"sqrt", "Joyce has no standard functions"},
    {"sin", "Joyce has no standard functions"},
    {"cos", "Joyce has no standard functions"},
    {"arctan", "Joyce has no standard functions"},
    {"exp", "Joyce has no standard functions"},
    {"ln", "Joyce has no standard functions"},
    {"random", "Joyce has no standard functions"},
    {"length", "Joyce has no standard functions"},
    {"succ", "write 'n + 1', or 'T(integer(x) + 1)' for another type T"},
    {"pred", "write 'n - 1', or 'T(integer(x) - 1)' for another type T"},
    {"new", "Joyce has no pointers"},
    {"dispose", "Joyce has no pointers"},
    {"exit", "an agent runs to its 'end'; skip statements with 'if'"},
    {"halt", "an agent runs to its 'end'; skip statements with 'if'"},
    {"break", "a loop ends only by its condition"},
    {"continue", "a loop ends only by its condition"},
    {"longint", "the one type of whole numbers is 'integer'"},
    {"word", "the one type of whole numbers is 'integer'"},
    {"byte", "the one type of whole numbers is 'integer'"},
    {"double", "the one type of real numbers is 'real'"},
    {"single", "the one type of real numbers is 'real'"},
    {"stream", "the library's agents need 'type stream = [int(integer), eos];' before the 'use'"},
};

std::string_view describe(Entity::Kind kind) {
    switch (kind) {
    case Entity::Kind::Constant: return "a constant";
    case Entity::Kind::Type: return "a type";
    case Entity::Kind::Variable: return "a variable";
    default: return "an agent";
    }
}

const Name& nameOf(const Definition& definition) {
    if (const auto* constant = std::get_if<ConstantDefinition>(&definition))
        return constant->name;
    if (const auto* type = std::get_if<TypeDefinition>(&definition))
        return type->name;
    return std::get<std::unique_ptr<Agent>>(definition)->name;
}

} // namespace

std::string spellingHint(std::string_view name, const std::vector<std::string>& candidates) {
    const auto nearest = nearestName(name, candidates);
    return nearest ? fmt::format("did you mean '{}'?", *nearest) : "";
}

void Scopes::open(std::span<const Definition> definitions, std::span<const Group> variables) {
    scopes_.push_front({definitions, variables, {}, {}, lastName()});
}

void Scopes::define(const Name& name, Entity entity) {
    entity.name = name;
    const auto [entry, isNew] = scopes_.front().entities.emplace(lowerCase(name.text), entity);
    if (isNew)
        return record(entity);
    const Name& first = entry->second.name;
    reporter_.error(name.position, fmt::format("'{}' is defined twice", name.text),
                    fmt::format("'{}' is first defined at {}", first.text,
                                reporter_.describe(first.position, name.position)));
    // Either definition may be the one that a later use means.
    entry->second.type = nullptr;
    entry->second.agent = nullptr;
}

void Scopes::record(const Entity& entity) {
    if (entity.kind == Entity::Kind::Variable)
        return;
    const auto kind = entity.kind == Entity::Kind::Constant ? DefinedName::Kind::Constant
                      : entity.kind == Entity::Kind::Type   ? DefinedName::Kind::Type
                                                            : DefinedName::Kind::Agent;
    record_.push_back({std::string(entity.name.text), kind,
                       entity.type != nullptr ? entity.type->index : noType, entity.value,
                       lastName()});
    scopes_.front().lastName = static_cast<std::uint32_t>(record_.size() - 1);
}

const Entity* Scopes::find(const Name& name, std::initializer_list<Entity::Kind> kinds,
                           std::string_view wanted) {
    const std::string key = lowerCase(name.text);
    if (const Entity* entity = lookUp(key)) {
        if (std::ranges::find(kinds, entity->kind) != kinds.end())
            return entity;
        if (entity->type != nullptr || entity->agent != nullptr)
            reporter_.error(name.position, fmt::format("'{}' is {}, not {}", name.text,
                                                       describe(entity->kind), wanted));
        return nullptr;
    }
    // A missing variable is reported once in each agent; a missing type, once in all.
    Scope& scope = *kinds.begin() == Entity::Kind::Type ? scopes_.back() : scopes_.front();
    if (!scope.missed.insert(key).second)
        return nullptr;
    if (isOuterVariable(key))
        reporter_.error(name.position,
                        fmt::format("'{}' is a variable of an outer agent", name.text),
                        "agents share no variables: pass it as a parameter or through a channel");
    else
        reporter_.error(name.position, fmt::format("'{}' is not defined", name.text),
                        hintFor(name));
    return nullptr;
}

bool Scopes::isVisible(const Entity& entity, const Scope& scope) const {
    return entity.kind != Entity::Kind::Variable || &scope == &scopes_.front();
}

const Entity* Scopes::lookUp(const std::string& key) const {
    for (const Scope& scope : scopes_) {
        const auto entry = scope.entities.find(key);
        if (entry != scope.entities.end() && isVisible(entry->second, scope))
            return &entry->second;
    }
    return nullptr;
}

// For a name that is not visible. An outer agent's parameters are defined by now, but its
// variables are still to come.
bool Scopes::isOuterVariable(const std::string& key) const {
    for (auto scope = scopes_.begin() + 1; scope != scopes_.end(); ++scope) {
        if (scope->entities.contains(key))
            return true;
        for (const Group& group : scope->variables)
            for (const Name& variable : group.names)
                if (lowerCase(variable.text) == key)
                    return true;
    }
    return false;
}

std::string Scopes::hintFor(const Name& name) const {
    const std::string key = lowerCase(name.text);
    std::vector<std::string> visible;
    for (const Scope& scope : scopes_) {
        for (const Definition& definition : scope.definitions)
            if (const Name& later = nameOf(definition); lowerCase(later.text) == key)
                return fmt::format("a name is known only after its definition, which is at {}",
                                   reporter_.describe(later.position, name.position));
        for (const auto& [ignored, entity] : scope.entities)
            if (isVisible(entity, scope))
                visible.emplace_back(entity.name.text);
    }
    if (const auto familiar = familiarNames.find(key); familiar != familiarNames.end())
        return std::string(familiar->second);
    if (findInLibrary(key) != nullptr)
        return fmt::format("'use {};' brings it in from the library", key);
    std::ranges::sort(visible); // so that a tie does not depend on hashing
    return spellingHint(name.text, visible);
}

} // namespace multimax::joyce
