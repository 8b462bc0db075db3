// Expressions are folded as they are read. What has to wait for a later definition or for the
// layout becomes a graph of terms, which each layout pass evaluates in one sweep.
#pragma once

#include "compiler/assembler/source.hpp"

#include <optional>

namespace multimax::assembler {

using TermId = std::uint32_t;

// A term plus a number. Term 0 is zero, so a constant needs no term of its own, and two labels
// that count from the same term have a constant difference.
struct Expression {
    std::int64_t offset = 0;
    TermId term = 0;

    bool isConstant() const { return term == 0; }
};

struct Value {
    std::int64_t number = 0;
    std::int64_t labels = 0; // those added, less those subtracted
    bool dividesByZero = false;

    bool isAddress() const { return labels == 1; }
};

// clang-format off
enum class Operator : std::uint8_t {
    Add, Subtract, Multiply, Divide, Remainder, ShiftLeft, ShiftRight, And, Or, Xor,
    Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,
    When,   // the right operand if the left is true, or else zero
    Unless, // the right operand if the left is false, or else zero
};
// clang-format on

// Whether the number is a signed or an unsigned value of that many bytes.
constexpr bool fits(std::int64_t number, unsigned bytes) {
    return bytes >= 8 || (number >= -(std::int64_t{1} << (8 * bytes - 1)) &&
                          number < std::int64_t{1} << 8 * bytes);
}

class Terms {
public:
    Terms() : terms_(1) {}

    std::size_t size() const { return terms_.size(); }
    Expression combine(Operator operation, Expression left, Expression right);

    // An address that the layout supplies.
    TermId addAddress();
    void setAddress(TermId term, std::int64_t address) { terms_[term].value.number = address; }

    // The value of a symbol that is used before it is defined.
    TermId addForward();
    void bind(TermId forward, Expression value) { terms_[forward].left = value; }

    // Orders the terms for evaluate(). Returns the terms of a circular definition, if any.
    std::vector<TermId> sort();
    void evaluate();

    // True for a constant or a label plus a constant, whose value needs no evaluate().
    bool isFolded(Expression expression) const { return !terms_[expression.term].operation; }

    Value valueOf(Expression expression) const;
    std::int64_t numberOf(Expression expression, const Place& place) const; // throws Mistake

private:
    struct Term {
        std::optional<Operator> operation; // none for an address
        Expression left, right;
        Value value;
    };

    TermId add(const Term& term);

    std::vector<Term> terms_;
    std::vector<TermId> order_;
};

} // namespace multimax::assembler
