#include "compiler/assembler/expression_parser.hpp"

#include "compiler/assembler/limits.hpp"
#include "compiler/assembler/registers.hpp"

#include <fmt/core.h>

#include <charconv>

namespace multimax::assembler {
namespace {

class ExpressionParser {
public:
    ExpressionParser(Scanner& scanner, Program& program) : scanner_(scanner), program_(program) {}

    // Conditional = Binary [ "?" Conditional ":" Conditional ] .
    Expression conditional() {
        const Expression condition = binary(1);
        if (!scanner_.accept("?"))
            return condition;
        const Expression first = nested(&ExpressionParser::conditional);
        scanner_.expect(":");
        const Expression second = nested(&ExpressionParser::conditional);
        const Expression chosenFirst = combine(Operator::When, condition, first);
        return combine(Operator::Add, chosenFirst, combine(Operator::Unless, condition, second));
    }

    const std::optional<Place>& zeroDivisor() const { return zeroDivisor_; }

private:
    Expression combine(Operator operation, Expression left, Expression right) {
        return program_.terms.combine(operation, left, right);
    }

    Expression truth(Expression value) { return combine(Operator::NotEqual, value, {}); }

    Expression nested(Expression (ExpressionParser::*rule)()) {
        if (++depth_ > limits::expressionDepth)
            scanner_.fail(fmt::format("this expression is nested past the limit of {} levels",
                                      limits::expressionDepth));
        const Expression value = (this->*rule)();
        --depth_;
        return value;
    }

    // Binary = Unary { Operator Unary } .
    Expression binary(int lowestPrecedence) {
        Expression left = unary();
        while (!scanner_.atEnd()) {
            const auto next = std::ranges::find_if(binaryOperators, [&](const auto& candidate) {
                return scanner_.rest().starts_with(candidate.token);
            });
            if (next == binaryOperators.end() || next->precedence < lowestPrecedence)
                break;
            scanner_.expect(next->token);
            const Place place = scanner_.place();
            const Expression right = binary(next->precedence + 1);
            left = apply(next->operation, left, right, place);
        }
        return left;
    }

    Expression apply(Operator operation, Expression left, Expression right, const Place& place) {
        if (operation == Operator::When)
            return combine(operation, left, truth(right));
        if (operation == Operator::Unless) {
            const Expression otherwise = combine(operation, left, truth(right));
            return combine(Operator::Or, truth(left), otherwise);
        }
        const bool divides = operation == Operator::Divide || operation == Operator::Remainder;
        if (divides && right.isConstant() && right.offset == 0)
            zeroDivisor_ = place;
        return combine(operation, left, right);
    }

    // Unary = ( "+" | "-" | "~" | "!" ) Unary | "(" Conditional ")" | Primary .
    Expression unary() {
        if (scanner_.accept("+"))
            return nested(&ExpressionParser::unary);
        if (scanner_.accept("-"))
            return combine(Operator::Subtract, {}, nested(&ExpressionParser::unary));
        if (scanner_.accept("~"))
            return combine(Operator::Xor, {-1}, nested(&ExpressionParser::unary));
        if (scanner_.accept("!"))
            return combine(Operator::Equal, {}, nested(&ExpressionParser::unary));
        if (!scanner_.accept("("))
            return primary();
        const Expression value = nested(&ExpressionParser::conditional);
        scanner_.expect(")");
        return value;
    }

    // Primary = Character | Number | Digits ( "b" | "f" ) | "." | Name .
    Expression primary() {
        if (++terms_ > limits::expressionTerms)
            scanner_.fail(fmt::format("this expression is over the limit of {} terms",
                                      limits::expressionTerms));
        if (scanner_.peek() == '\'')
            return {scanner_.character()};
        const Scanner start = scanner_;
        const std::string_view word = scanner_.word();
        if (word.empty())
            start.failExpecting("an expression");
        if (isDigit(word.front()))
            return numberOrLocalLabel(word, start);
        if (findRegister(word))
            start.fail(fmt::format("the register {} cannot be part of an expression", word));
        return word == "." ? program_.here() : program_.symbols.use(word, start.place());
    }

    Expression numberOrLocalLabel(std::string_view word, const Scanner& start) {
        if (const auto number = parseInteger(word))
            return {*number, 0, *number < 0 ? Wrap::Above : Wrap::None};
        const std::string_view digits = word.substr(0, word.size() - 1);
        if (std::ranges::all_of(digits, isDigit) && word.back() == 'b')
            return program_.symbols.use(digits, start.place());
        if (std::ranges::all_of(digits, isDigit) && word.back() == 'f')
            return program_.symbols.useNext(digits, start.place());
        if (word.find('.') != std::string_view::npos)
            start.fail(fmt::format("expected an integer, not {}; a real number stands alone in a "
                                   "floating-point operand, .float or .double",
                                   quote(word)));
        start.fail(fmt::format("{} is not a decimal, 0x hexadecimal, 0b binary or 0 octal number "
                               "of up to 64 bits",
                               quote(word)));
    }

    Scanner& scanner_;
    Program& program_;
    std::size_t depth_ = 0;
    std::size_t terms_ = 0;
    std::optional<Place> zeroDivisor_; // harmless in a branch that is not taken
};

} // namespace

Expression parseExpression(Scanner& scanner, Program& program) {
    const Expression value = ExpressionParser(scanner, program).conditional();
    program.checkDeferred(scanner.place());
    return value;
}

Value parseKnownValue(Scanner& scanner, Program& program) {
    const Place start = scanner.place();
    ExpressionParser parser(scanner, program);
    const Expression value = parser.conditional();
    program.checkDeferred(start);
    if (value.isConstant())
        return program.terms.valueOf(value);
    if (const std::optional<Place>& divisor = parser.zeroDivisor())
        throw Mistake(*divisor, "division by zero");
    throw Mistake(start, "this value must be known here, so it cannot depend on a later "
                         "definition or on an address");
}

std::int64_t parseConstant(Scanner& scanner, Program& program) {
    const Place start = scanner.place();
    const Value value = parseKnownValue(scanner, program);
    if (value.wrap != Wrap::None)
        program.warnings.add(value.wrapWarning(start));
    return value.number;
}

std::optional<std::int64_t> parseInteger(std::string_view text) {
    int base = 10;
    if (text.size() > 1 && text[0] == '0') {
        base = text[1] == 'x' || text[1] == 'X' ? 16 : text[1] == 'b' || text[1] == 'B' ? 2 : 8;
        text.remove_prefix(base == 8 ? 1 : 2);
    }
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
    if (error != std::errc() || end != text.data() + text.size())
        return std::nullopt;
    return static_cast<std::int64_t>(value);
}

} // namespace multimax::assembler
