#pragma once

#include "compiler/assembler/expression.hpp"
#include "support/executable.hpp"

#include <deque>
#include <unordered_map>

namespace multimax::assembler {

// Whether a source could define a symbol of this name, numeric labels aside.
bool isSymbolName(std::string_view name);

// A use takes the latest definition before it or, failing that, the first one after it. A numeric
// label is a symbol that may be defined again and again, and whose uses choose their direction.
class SymbolTable {
public:
    explicit SymbolTable(Terms& terms) : terms_(terms) {}

    void defineLabel(std::string_view name, Expression address, const Place& place);
    void assign(std::string_view name, Expression value, const Place& place);

    Expression use(std::string_view name, const Place& place);
    Expression useNext(std::string_view name, const Place& place);
    bool isDefined(std::string_view name) const { return find(name) != nullptr; }

    struct Definition {
        Expression value;
        Place place;
        bool isLabel = false;
    };
    const Definition* find(std::string_view name) const;

    // Readies the terms for evaluation, or reports undefined and circular symbols and is false.
    bool resolve(Reporter& reporter);

    // The symbols that are not local, with their final values, in order of definition.
    std::vector<Symbol> exported(Reporter& reporter) const;

private:
    struct Entry {
        std::string name;
        std::optional<Definition> definition;
        TermId awaited = 0; // stands for the next definition
        Place firstAwaited;
    };

    Entry& entry(std::string_view name, const Place& place);
    void define(std::string_view name, const Definition& definition);
    Mistake undefined(const Entry& symbol) const;

    Terms& terms_;
    std::deque<Entry> entries_;
    std::unordered_map<std::string_view, Entry*> byName_;
    std::unordered_map<TermId, const Entry*> byForwardTerm_;
    std::vector<const Entry*> defined_;
};

} // namespace multimax::assembler
