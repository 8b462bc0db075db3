// Expressions are folded as they are read. What has to wait for a later definition or for the
// layout becomes a graph of terms, which each layout pass evaluates in one sweep.
#pragma once

#include "compiler/assembler/source.hpp"

#include <optional>

namespace multimax::assembler {

using TermId = std::uint32_t;

// Arithmetic wraps at 64 signed bits. This says where the true result lies: 2^64 below the number
// that is kept, at it, 2^64 above it, or further off.
enum class Wrap : std::int8_t { Below = -1, None, Above, Far };

// A term plus a number. Term 0 is zero, so a constant needs no term of its own, and two labels
// that count from the same term have a constant difference.
struct Expression {
    std::int64_t offset = 0;
    TermId term = 0;
    Wrap wrap = Wrap::None; // of the offset

    bool isConstant() const { return term == 0; }
};

struct Value {
    std::int64_t number = 0;
    std::int64_t labels = 0; // those added, less those subtracted
    bool dividesByZero = false;
    Wrap wrap = Wrap::None;

    bool isAddress() const { return labels == 1; }

    // Whether an integer of that many bytes would hold another value than the true one.
    bool wrapsIn(unsigned bytes) const {
        return wrap != Wrap::None && !(bytes == 8 && wrap == Wrap::Above && number < 0);
    }

    // The true value as a real number of 4 or 8 bytes, unless it is far off.
    std::uint64_t realBits(unsigned bytes) const;

    Mistake wrapWarning(const Place& place) const;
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
    Value checkedValueOf(Expression expression, const Place& place) const; // throws Mistake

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
