// The text of an expression to a tree, in the notation of any language.
#pragma once

#include "lab/guests/language_rules.hpp"

namespace multimax::lab::monitor {

struct ExpressionTree {
    enum class Kind : std::uint8_t {
        Literal,
        Name,
        Register,   // $word
        Unary,      // word a
        Binary,     // a word b
        Choice,     // a ? b : c
        Element,    // a[b]
        Field,      // a.word
        Conversion, // word(a)
        Nil,        // nil word
    };

    Kind kind;
    std::string word{};
    std::vector<ExpressionTree> operands{};
    Value literal{};
};

// Throws InputError.
ExpressionTree parseExpression(std::string_view text, const LanguageRules& rules,
                               const Notation& notation);

} // namespace multimax::lab::monitor
