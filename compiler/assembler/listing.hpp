#pragma once

#include "compiler/assembler/expression.hpp"
#include "support/executable.hpp"

namespace multimax::assembler {

// Each statement beside its address and bytes, and then the symbols.
class Listing {
public:
    // The statement filled a section from `begin` up to `end`.
    void add(const Statement& statement, Expression begin, Expression end);

    std::string render(const Terms& terms, const Executable& executable) const;

private:
    struct Row {
        Statement statement;
        Expression begin, end;
        bool isExpanded = false; // by a macro or repetition
    };

    std::vector<Row> rows_;
};

} // namespace multimax::assembler
