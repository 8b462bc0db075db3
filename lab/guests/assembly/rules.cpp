#include "lab/guests/assembly/rules.hpp"

#include "compiler/assembler/expression_parser.hpp"
#include "support/numbers.hpp"
#include "support/spelling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace multimax::lab {
namespace {

const assembler::BinaryOperator& assemblerOperator(std::string_view token) {
    return *std::ranges::find(assembler::binaryOperators, token, &assembler::BinaryOperator::token);
}

Notation assemblyNotation() {
    Notation notation{.operators = {}, .namePunctuation = "_.$"};
    for (const assembler::BinaryOperator& each : assembler::binaryOperators)
        notation.operators.push_back({each.token, each.precedence});
    constexpr std::pair<std::string_view, std::string_view> synonyms[] = {
        {"or", "||"}, {"and", "&&"}, {"=", "=="}, {"<>", "!="}, {"div", "/"}, {"mod", "%"}};
    for (const auto& [token, meaning] : synonyms)
        notation.operators.push_back({token, precedenceOf(meaning), meaning});
    return notation;
}

Value takeCharacter(std::string_view& text) try {
    const assembler::Statement statement{std::string(text), {}};
    assembler::Scanner scanner(statement);
    const std::uint8_t code = scanner.character();
    text.remove_prefix(scanner.rest().data() - statement.text.data());
    return {code};
} catch (const assembler::Mistake& mistake) {
    throw InputError(mistake.what());
}

Value takeNumeral(std::string_view& text) {
    std::string word(text.begin(), std::ranges::find_if_not(text, assembler::isNameCharacter));
    Value value{.isAddress = word.starts_with("0x") || word.starts_with("0X")};
    if (const std::optional<std::int64_t> number = assembler::parseInteger(word)) {
        value.number = *number;
        text.remove_prefix(word.size());
        return value;
    }
    if (!value.isAddress && word.find_first_of(".eE") != std::string::npos) {
        const auto [end, error] =
            fromChars(text.data(), text.data() + text.size(), value.real.emplace());
        const auto length = static_cast<std::size_t>(end - text.data());
        if (error == std::errc() && length >= word.size()) {
            text.remove_prefix(length);
            return value;
        }
    }
    throw InputError(fmt::format("expected a number that fits at '{}'", text));
}

Value combineReals(std::string_view meaning, double a, double b) {
    using Operator = assembler::Operator;
    switch (assemblerOperator(meaning).operation) {
    case Operator::Add: return {.real = a + b};
    case Operator::Subtract: return {.real = a - b};
    case Operator::Multiply: return {.real = a * b};
    case Operator::Divide: return {.real = a / b};
    case Operator::Remainder: return {.real = std::fmod(a, b)};
    case Operator::Equal: return {a == b};
    case Operator::NotEqual: return {a != b};
    case Operator::Less: return {a < b};
    case Operator::LessOrEqual: return {a <= b};
    case Operator::Greater: return {a > b};
    case Operator::GreaterOrEqual: return {a >= b};
    default: throw InputError(fmt::format("'{}' does not apply to a real", meaning));
    }
}

} // namespace

int precedenceOf(std::string_view token) {
    return assemblerOperator(token).precedence;
}

bool isComparison(std::string_view meaning) {
    constexpr std::array<std::string_view, 6> all = {"==", "!=", "<", "<=", ">", ">="};
    return std::ranges::count(all, meaning) != 0;
}

const std::vector<Notation>& AssemblyRules::notations() const {
    static const std::vector<Notation> all = {assemblyNotation()};
    return all;
}

std::optional<Value> AssemblyRules::takeLiteral(std::string_view& text) const {
    if (text.starts_with('\''))
        return takeCharacter(text);
    if (!text.empty() && assembler::isDigit(text[0]))
        return takeNumeral(text);
    return std::nullopt;
}

std::optional<Value> AssemblyRules::valueNamed(const std::string& name, bool /*asAddress*/) const {
    if (name != ".")
        return std::nullopt;
    return Value{.number = scope_.pc, .isAddress = true};
}

std::string AssemblyRules::whyUnknown(const std::string& name,
                                      std::vector<std::string> symbols) const {
    return fmt::format("there is no symbol '{}'{}", name, didYouMean(name, symbols));
}

Value AssemblyRules::unary(std::string_view meaning, const Value& operand) const {
    if (meaning == "!")
        return truth(!operand.holds());
    if (meaning == "~")
        return {~operand.integer("the operand of '~'")};
    if (operand.real)
        return {.real = meaning == "-" ? -*operand.real : *operand.real};
    return binary(meaning, {}, operand);
}

Value AssemblyRules::binary(std::string_view meaning, const Value& left, const Value& right) const {
    if ((meaning == "/" || meaning == "%") && !right.holds())
        throw InputError("division by zero");
    if (left.scalar().real || right.scalar().real)
        return combineReals(meaning, left.asReal(), right.asReal());
    // The assembler folds constants at once.
    const assembler::Expression folded = assembler::Terms().combine(
        assemblerOperator(meaning).operation, {left.number}, {right.number});
    const bool keepsAddress = meaning == "+" || meaning == "-" || meaning == "*";
    return {.number = folded.offset,
            .isAddress = keepsAddress && left.isAddress != right.isAddress};
}

std::string AssemblyRules::textOf(const Value& value) const {
    if (value.real)
        return fmt::format("{}", *value.real);
    const auto word = static_cast<std::uint32_t>(value.number);
    return value.isAddress && value.number == word
               ? addressWithName(word, scope_.runtime.placeOf(word), scope_.runtime.program)
               : std::to_string(value.number);
}

} // namespace multimax::lab
