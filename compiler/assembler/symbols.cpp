#include "compiler/assembler/symbols.hpp"

#include "compiler/assembler/limits.hpp"
#include "compiler/assembler/registers.hpp"
#include "compiler/assembler/scanner.hpp"

#include <fmt/core.h>

#include <utility>

namespace multimax::assembler {
namespace {

bool isNumeric(std::string_view name) {
    return !name.empty() && name.size() <= limits::nameBytes && std::ranges::all_of(name, isDigit);
}

} // namespace

bool isSymbolName(std::string_view name) {
    return !name.empty() && name.size() <= limits::nameBytes && isNameStart(name.front()) &&
           std::ranges::all_of(name, isNameCharacter) && name != "." && !findRegister(name);
}

SymbolTable::Entry& SymbolTable::entry(std::string_view name, const Place& place) {
    if (const auto found = byName_.find(name); found != byName_.end())
        return *found->second;
    if (entries_.size() == limits::symbols)
        throw FatalMistake(
            place, fmt::format("the program is over the limit of {} symbols", limits::symbols));
    Entry& added = entries_.emplace_back();
    added.name = name;
    byName_.emplace(added.name, &added);
    return added;
}

const SymbolTable::Definition* SymbolTable::find(std::string_view name) const {
    const auto found = byName_.find(name);
    if (found == byName_.end())
        return nullptr;
    const std::optional<Definition>& definition = found->second->definition;
    return definition ? &*definition : nullptr;
}

void SymbolTable::define(std::string_view name, const Definition& definition) {
    if (findRegister(name))
        throw Mistake(definition.place,
                      fmt::format("{} is a register and cannot name a symbol", quote(name)));
    if (name.size() > limits::nameBytes)
        throw Mistake(definition.place,
                      fmt::format("this name is over the limit of {} bytes", limits::nameBytes));
    if (!isSymbolName(name) && !isNumeric(name))
        throw Mistake(definition.place, fmt::format("{} cannot name a symbol", quote(name)));
    Entry& symbol = entry(name, definition.place);
    if (!symbol.definition)
        defined_.push_back(&symbol);
    else if ((symbol.definition->isLabel || definition.isLabel) && !isNumeric(name))
        throw Mistake(definition.place, fmt::format("{} is already defined at {}", quote(name),
                                                    symbol.definition->place.describe()));
    symbol.definition = definition;
    if (symbol.awaited != 0)
        terms_.bind(std::exchange(symbol.awaited, 0), definition.value);
}

void SymbolTable::defineLabel(std::string_view name, Expression address, const Place& place) {
    define(name, {address, place, true});
}

void SymbolTable::assign(std::string_view name, Expression value, const Place& place) {
    define(name, {value, place, false});
}

Expression SymbolTable::use(std::string_view name, const Place& place) {
    if (const Definition* definition = find(name))
        return definition->value;
    if (isNumeric(name))
        throw Mistake(place, fmt::format("there is no label '{0}:' before this '{0}b'", name));
    return useNext(name, place);
}

Expression SymbolTable::useNext(std::string_view name, const Place& place) {
    Entry& symbol = entry(name, place);
    if (symbol.awaited == 0) {
        symbol.awaited = terms_.addForward();
        symbol.firstAwaited = place;
        byForwardTerm_.emplace(symbol.awaited, &symbol);
    }
    return {0, symbol.awaited};
}

Mistake SymbolTable::undefined(const Entry& symbol) const {
    if (isNumeric(symbol.name))
        return {symbol.firstAwaited,
                fmt::format("there is no label '{0}:' after this '{0}f'", symbol.name)};
    std::vector<std::string> names;
    for (const Entry* candidate : defined_)
        if (names.size() < limits::suggestionCandidates && !isNumeric(candidate->name))
            names.push_back(candidate->name);
    return {symbol.firstAwaited, fmt::format("undefined symbol {}{}", quote(symbol.name),
                                             suggestion(symbol.name, names))};
}

bool SymbolTable::resolve(Reporter& reporter) {
    bool resolved = true;
    for (const Entry& symbol : entries_) {
        if (symbol.awaited != 0) {
            reporter.report(undefined(symbol));
            resolved = false;
        }
    }
    for (const TermId term : terms_.sort()) {
        if (const auto found = byForwardTerm_.find(term); found != byForwardTerm_.end()) {
            const Entry& symbol = *found->second;
            reporter.report({symbol.firstAwaited,
                             fmt::format("{} is defined in terms of itself", quote(symbol.name))});
            return false;
        }
    }
    return resolved;
}

std::vector<Symbol> SymbolTable::exported(Reporter& reporter) const {
    std::vector<Symbol> symbols;
    for (const Entry* symbol : defined_) {
        if (!symbol->definition || isNumeric(symbol->name) || symbol->name.starts_with(".L"))
            continue;
        const Value value = terms_.valueOf(symbol->definition->value);
        if (value.dividesByZero)
            reporter.report({symbol->definition->place, "division by zero"});
        symbols.push_back({symbol->name, static_cast<std::uint32_t>(value.number),
                           value.isAddress(), static_cast<std::int32_t>(value.number >> 32)});
    }
    return symbols;
}

} // namespace multimax::assembler
