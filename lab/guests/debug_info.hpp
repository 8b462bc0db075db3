// How a compiled program relates to its source. It keeps nothing of a run.
#pragma once

#include "support/line_table.hpp"

#include <memory>

namespace multimax::lab {

class Language;
class LanguageRules;
class Variables;
struct Scope;

// A place in a program's own code: an offset into interpreted code, or the address of a machine
// instruction.
using Site = std::uint32_t;

// Its code runs up to the next one's.
struct Procedure {
    std::string name;
    Site start = 0;
    Site firstStatement = 0;
};

// One operation of interpreted code.
struct ListingRow {
    Site site = 0;
    std::string operation; // with its operands
    std::string remark;    // what they mean
};

// A variable, or an element or field of one.
struct Variable {
    std::string name;   // in full, as in "table[3].key"
    std::uint32_t type; // in the language's own numbering
    std::uint32_t address;
};

class DebugInfo {
public:
    DebugInfo(const Language& itsLanguage, LineTable table, Site firstSite)
        : language(itsLanguage), lines(std::move(table)), entry(firstSite) {}
    virtual ~DebugInfo() = default;

    // Null in a language without procedures.
    const Procedure* procedureAt(Site site) const;

    // None if the source is not at hand, or is shorter.
    std::optional<std::string_view> textOf(SourceLine line) const;

    // The sites, in order, at which control can come to a line from another.
    virtual std::vector<Site> lineEntrances() const = 0;

    // Interpreted code, in order. Machine code has none: it is disassembled from memory.
    virtual std::vector<Site> operations() const { return {}; }
    virtual ListingRow operationAt(Site site) const { return {site, "", ""}; }

    // What names and operators mean in a scope. The variables are null if the language has none.
    virtual std::unique_ptr<LanguageRules> rulesIn(const Scope& scope) const = 0;
    virtual std::unique_ptr<Variables> variablesIn(const Scope& scope) const;

    const Language& language;
    LineTable lines;                   // by site; no span lies in two procedures
    std::vector<Procedure> procedures; // in order
    Site entry;                        // where the program begins
};

} // namespace multimax::lab
