#include "compiler/assembler/expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace multimax::assembler {
namespace {

// Arithmetic wraps at 64 bits. A divisor of zero gives zero, and the caller notes it.
std::int64_t calculate(Operator operation, std::int64_t left, std::int64_t right) {
    const auto a = static_cast<std::uint64_t>(left), b = static_cast<std::uint64_t>(right);
    const auto wrap = [](std::uint64_t bits) { return static_cast<std::int64_t>(bits); };
    switch (operation) {
    case Operator::Add: return wrap(a + b);
    case Operator::Subtract: return wrap(a - b);
    case Operator::Multiply: return wrap(a * b);
    case Operator::Divide: return right == 0 ? 0 : right == -1 ? wrap(0 - a) : left / right;
    case Operator::Remainder: return right == 0 || right == -1 ? 0 : left % right;
    case Operator::ShiftLeft: return b < 64 ? wrap(a << b) : 0;
    case Operator::ShiftRight: return left >> (b < 64 ? b : 63);
    case Operator::And: return left & right;
    case Operator::Or: return left | right;
    case Operator::Xor: return left ^ right;
    case Operator::Equal: return left == right;
    case Operator::NotEqual: return left != right;
    case Operator::Less: return left < right;
    case Operator::LessOrEqual: return left <= right;
    case Operator::Greater: return left > right;
    case Operator::GreaterOrEqual: return left >= right;
    case Operator::When: return left != 0 ? right : 0;
    case Operator::Unless: return left == 0 ? right : 0;
    }
    return 0;
}

__extension__ using Wide = __int128;

Wide widened(std::int64_t number, Wrap wrap) {
    return wrap == Wrap::Far ? number : number + static_cast<int>(wrap) * (Wide{1} << 64);
}

// An operation on bits, or a comparison, is true to the bits that it is given.
Wrap wrapOf(Operator operation, const Value& left, const Value& right, std::int64_t result) {
    const Wide a = widened(left.number, left.wrap), b = widened(right.number, right.wrap);
    bool far = left.wrap == Wrap::Far || right.wrap == Wrap::Far;
    Wide exact = 0;
    switch (operation) {
    case Operator::Add: exact = a + b; break;
    case Operator::Subtract: exact = a - b; break;
    case Operator::Multiply: far |= __builtin_mul_overflow(a, b, &exact); break;
    case Operator::Divide: exact = b == 0 ? 0 : a / b; break;
    case Operator::Remainder: exact = b == 0 ? 0 : a % b; break;
    case Operator::ShiftLeft:
        far |= b < 0 || b > 64 ? a != 0 : __builtin_mul_overflow(a, Wide{1} << b, &exact);
        break;
    default: return Wrap::None;
    }
    for (const Wrap wrap : {Wrap::None, Wrap::Above, Wrap::Below})
        if (!far && exact == widened(result, wrap))
            return wrap;
    return Wrap::Far;
}

Value offsetOf(Expression expression) {
    return {.number = expression.offset, .wrap = expression.wrap};
}

bool isChoice(Operator operation) {
    return operation == Operator::When || operation == Operator::Unless;
}

bool isSum(Operator operation) {
    return operation == Operator::Add || operation == Operator::Subtract;
}

Value apply(Operator operation, const Value& left, const Value& right) {
    if (isChoice(operation) && !left.dividesByZero)
        return calculate(operation, left.number, 1) != 0 ? right : Value{};
    const bool divides = operation == Operator::Divide || operation == Operator::Remainder;
    const std::int64_t number = calculate(operation, left.number, right.number);
    return {number, isSum(operation) ? calculate(operation, left.labels, right.labels) : 0,
            left.dividesByZero || right.dividesByZero || (divides && right.number == 0),
            wrapOf(operation, left, right, number)};
}

} // namespace

std::uint64_t Value::realBits(unsigned bytes) const {
    const Wide exact = widened(number, wrap);
    return bytes == 4 ? std::bit_cast<std::uint32_t>(static_cast<float>(exact))
                      : std::bit_cast<std::uint64_t>(static_cast<double>(exact));
}

Mistake Value::wrapWarning(const Place& place) const {
    return {place, fmt::format("this value overflows 64 signed bits, and is taken as {}", number)};
}

TermId Terms::add(const Term& term) {
    terms_.push_back(term);
    return static_cast<TermId>(terms_.size() - 1);
}

TermId Terms::addAddress() {
    return add({std::nullopt, {}, {}, {.labels = 1}});
}

TermId Terms::addForward() {
    return add({Operator::Add, {}, {}, {}});
}

Expression Terms::combine(Operator operation, Expression left, Expression right) {
    if (isChoice(operation) && left.isConstant())
        return calculate(operation, left.offset, 1) != 0 ? right : Expression{};
    const Value folded = apply(operation, offsetOf(left), offsetOf(right));
    if (right.isConstant() && (left.isConstant() || isSum(operation)) && !folded.dividesByZero)
        return {folded.number, left.term, folded.wrap};
    if (operation == Operator::Add && left.isConstant())
        return {folded.number, right.term, folded.wrap};
    const bool compares = operation >= Operator::Equal && operation <= Operator::GreaterOrEqual;
    if ((operation == Operator::Subtract || compares) && left.term == right.term)
        return {folded.number, 0, folded.wrap};
    return {0, add({operation, left, right, {}})};
}

// Depth first, with a stack of its own because chains of definitions can be very long.
std::vector<TermId> Terms::sort() {
    enum class State : std::uint8_t { Unseen, OnPath, Ordered };
    std::vector<State> states(terms_.size(), State::Unseen);
    states[0] = State::Ordered;
    std::vector<TermId> path;
    for (TermId root = 1; root < terms_.size(); ++root) {
        if (states[root] == State::Unseen)
            path.push_back(root);
        while (!path.empty()) {
            const TermId id = path.back();
            const Term& term = terms_[id];
            states[id] = State::OnPath;
            const TermId next =
                states[term.left.term] != State::Ordered ? term.left.term : term.right.term;
            if (states[next] == State::OnPath)
                return {std::ranges::find(path, next), path.end()};
            if (states[next] == State::Unseen) {
                path.push_back(next);
                continue;
            }
            states[id] = State::Ordered;
            order_.push_back(id);
            path.pop_back();
        }
    }
    return {};
}

void Terms::evaluate() {
    for (const TermId id : order_) {
        Term& term = terms_[id];
        if (term.operation)
            term.value = apply(*term.operation, valueOf(term.left), valueOf(term.right));
    }
}

Value Terms::valueOf(Expression expression) const {
    return apply(Operator::Add, terms_[expression.term].value, offsetOf(expression));
}

Value Terms::checkedValueOf(Expression expression, const Place& place) const {
    const Value value = valueOf(expression);
    if (value.dividesByZero)
        throw Mistake(place, "division by zero");
    return value;
}

} // namespace multimax::assembler
