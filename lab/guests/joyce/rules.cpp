#include "lab/guests/joyce/rules.hpp"

#include "compiler/joyce/operations.hpp"
#include "compiler/joyce/scanner.hpp"
#include "compiler/joyce/types.hpp"
#include "support/spelling.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

namespace multimax::lab {
namespace {

// Joyce's operators take their places among the assembler's. In Joyce `and` multiplies and `or`
// adds; the second notation puts them below the comparisons, for `i > 0 and i < 9`.
Notation joyceNotation(bool wordsBindLoosely, const Notation& assembly) {
    const int comparing = precedenceOf("<"), adding = precedenceOf("+");
    const int multiplying = precedenceOf("*");
    Notation notation{assembly.operators, adding, true, true};
    notation.operators.insert(notation.operators.end(), {{"≠", comparing, "!="},
                                                         {"≤", comparing, "<="},
                                                         {"≥", comparing, ">="},
                                                         {"−", adding, "-"}});
    for (BinaryOperator& each : notation.operators) {
        if (isComparison(each.meaning))
            each = {each.token, comparing, each.meaning, false};
        else if (each.token == "mod" || (each.token == "and" && !wordsBindLoosely))
            each = {each.token, multiplying};
        else if (each.token == "or" && !wordsBindLoosely)
            each = {each.token, adding};
    }
    return notation;
}

// The compiler's first token of the text. Throws SourceError.
joyce::Token firstToken(std::string_view text) {
    const joyce::Sources sources(text, "", {});
    joyce::Reporter reporter(sources);
    joyce::Token token = joyce::Scanner(text, 0, reporter).next();
    if (reporter.failed())
        reporter.stop();
    return token;
}

Value constantValue(const joyce::Datum& datum, std::uint32_t type) {
    if (const auto* text = std::get_if<joyce::Text>(&datum))
        return {.text = **text, .hasParts = true};
    if (const auto* real = std::get_if<double>(&datum))
        return {.real = *real, .type = type};
    return {.number = std::get<std::int64_t>(datum), .type = type};
}

bool holdsCharacters(const joyce::Program& program, std::uint32_t type) {
    const joyce::TypeInfo& info = program.types[type];
    return info.kind == joyce::TypeKind::Array &&
           program.types[info.elementType].kind == joyce::TypeKind::Char;
}

} // namespace

Value JoyceRules::valueOf(const Variable& variable) const {
    const joyce::TypeKind kind = program_.types[variable.type].kind;
    Value value{.number = static_cast<std::int32_t>(variables_.scope.word(variable.address)),
                .type = variable.type,
                .variable = variable,
                .place = variable.address,
                .isReference = kind == joyce::TypeKind::Port,
                .hasParts = kind == joyce::TypeKind::Array || kind == joyce::TypeKind::Record};
    if (kind == joyce::TypeKind::Real)
        value.real = variables_.realAt(variable.address);
    return value;
}

// Reals are compared as numbers, so that -0.0 equals 0.0.
bool JoyceRules::areEqual(const Variable& left, const Variable& right) const {
    const std::uint32_t parts = variables_.partCount(left);
    if (parts == 0)
        return valueOf(left).asReal() == valueOf(right).asReal();
    for (std::uint32_t n = 0; n < parts; ++n)
        if (!areEqual(variables_.partOf(left, n), variables_.partOf(right, n)))
            return false;
    return true;
}

const std::vector<Notation>& JoyceRules::notations() const {
    static const std::vector<Notation> all = {joyceNotation(false, machine_.notations().front()),
                                              joyceNotation(true, machine_.notations().front())};
    return all;
}

std::optional<Value> JoyceRules::takeLiteral(std::string_view& text) const {
    using joyce::TokenKind, joyce::TypeKind;
    const auto starts = [&](std::string_view start) { return lowerCase(text).starts_with(start); };
    if (starts("0x") || starts("0b"))
        return machine_.takeLiteral(text);
    const bool isNumeral = text.find_first_of("0123456789") == 0;
    if (!isNumeral && std::ranges::none_of(std::array{"'", "\"", "‘", "“"}, starts))
        return std::nullopt;
    try {
        const joyce::Token token = firstToken(text);
        if (token.kind == TokenKind::Integer && std::get<std::int64_t>(token.value) > INT32_MAX)
            return machine_.takeLiteral(text); // perhaps an address
        text.remove_prefix(token.text.size());
        const TypeKind kind = token.kind == TokenKind::Real        ? TypeKind::Real
                              : token.kind == TokenKind::Character ? TypeKind::Char
                                                                   : TypeKind::Integer;
        return constantValue(token.value, predefinedType(program_, kind));
    } catch (const SourceError& error) {
        // The compiler refuses 5. and ''', whose meanings are plain.
        const std::size_t digits = text.find_first_not_of("0123456789");
        if (starts("'''") || (isNumeral && digits < text.size() && text[digits] == '.'))
            return machine_.takeLiteral(text);
        throw InputError(error.diagnostics().front().message);
    }
}

std::optional<Value> JoyceRules::valueNamed(const std::string& name, bool asAddress) const {
    using Kind = joyce::DefinedName::Kind;
    if (const Variable* variable = names_.variable(name))
        return valueOf(*variable);
    const std::optional<joyce::DefinedName> defined = names_.definition(name);
    if (defined && defined->kind == Kind::Constant)
        return constantValue(defined->value, defined->type);
    const bool isLabel = variables_.scope.executable.findSymbol(name) != nullptr;
    if (!defined || (asAddress && isLabel))
        return std::nullopt;
    throw InputError(fmt::format("'{}' is {}, not a value{}", name,
                                 defined->kind == Kind::Type ? "a type" : "an agent procedure",
                                 isLabel ? fmt::format("; ${} is the kernel's symbol", name) : ""));
}

std::string JoyceRules::whyUnknown(const std::string& name,
                                   std::vector<std::string> symbols) const {
    return names_.whyUnknown(name, std::move(symbols));
}

bool JoyceRules::is(const Value& value, joyce::TypeKind kind) const {
    return value.type && program_.types[*value.type].kind == kind;
}

Value JoyceRules::truth(bool holds) const {
    return {.number = holds ? 1 : 0, .type = predefinedType(program_, joyce::TypeKind::Boolean)};
}

Value JoyceRules::integer(std::int64_t number, const std::string& calculation) const {
    if (number < INT32_MIN || number > INT32_MAX)
        throw InputError("integer overflow in " + calculation);
    return {.number = number, .type = predefinedType(program_, joyce::TypeKind::Integer)};
}

Value JoyceRules::real(double number) const {
    if (std::isinf(number))
        throw InputError("real overflow");
    return {.real = std::fpclassify(number) == FP_SUBNORMAL ? 0.0 : number,
            .type = predefinedType(program_, joyce::TypeKind::Real)};
}

Value JoyceRules::unary(std::string_view meaning, const Value& operand) const {
    Value result = machine_.unary(meaning, operand);
    if (meaning == "!")
        return truth(result.holds());
    if (result.real)
        return real(*result.real);
    // The least integer has no numeral but this signed one.
    const bool isLeast = result.number == INT32_MIN && !operand.isAddress;
    if (meaning != "~" && (isLeast || is(operand, joyce::TypeKind::Integer)))
        return integer(result.number, fmt::format("{}({})", meaning, operand.number));
    return result;
}

Value JoyceRules::modulo(const Value& left, const Value& right) const {
    if (right.asReal() < 0)
        throw InputError("'mod' by a negative number");
    const Value remainder = machine_.binary("%", left, right);
    return remainder.asReal() < 0 ? machine_.binary("+", remainder, right) : remainder;
}

Value JoyceRules::binary(std::string_view meaning, const Value& left, const Value& right) const {
    using joyce::TypeKind;
    if (meaning == "and" || meaning == "or") {
        if (!is(left, TypeKind::Boolean) || !is(right, TypeKind::Boolean))
            throw Misreading(fmt::format("'{}' needs booleans", meaning));
        return truth(meaning == "and" ? left.holds() && right.holds()
                                      : left.holds() || right.holds());
    }
    if (isComparison(meaning) && left.hasParts && right.hasParts) {
        const int order = compareParts(left, right, meaning != "==" && meaning != "!=");
        return truth(machine_.binary(meaning, {order}, {0}).holds());
    }
    Value result = meaning == "mod" ? modulo(left, right) : machine_.binary(meaning, left, right);
    if (isComparison(meaning))
        return truth(result.holds());
    if (result.real) {
        // The FPU makes every underflow +0, where the host keeps its sign.
        const bool underflows = (meaning == "*" || meaning == "/") && *result.real == 0 &&
                                left.holds() && right.holds();
        return real(underflows ? 0.0 : *result.real);
    }
    constexpr std::array<std::string_view, 5> own = {"+", "-", "*", "/", "mod"};
    if (std::ranges::count(own, meaning) == 0 || !is(left, TypeKind::Integer) ||
        !is(right, TypeKind::Integer))
        return result;
    return integer(result.number, fmt::format("{} {} {}", left.number,
                                              meaning == "/" ? "div" : meaning, right.number));
}

Value JoyceRules::string(const std::string& text, std::uint32_t type) const {
    const joyce::TypeInfo& info = program_.types[type];
    if (!holdsCharacters(program_, type))
        throw InputError(fmt::format("a string cannot be of the type '{}'", info.name));
    if (text.size() > info.words)
        throw InputError(fmt::format("this string is too long: it has {} bytes and '{}' holds {}",
                                     text.size(), info.name, info.words));
    return {.text = text, .type = type, .hasParts = true};
}

// Below, at or above zero.
int JoyceRules::compareParts(const Value& left, const Value& right, bool needsOrder) const {
    if (left.type && right.type && left.type != right.type)
        throw InputError(fmt::format("'{}' and '{}' are different types",
                                     typeName(program_, *left.type),
                                     typeName(program_, *right.type)));
    const std::optional<std::uint32_t> type = left.type ? left.type : right.type;
    if (left.variable && right.variable && !holdsCharacters(program_, left.variable->type)) {
        if (needsOrder)
            throw InputError(fmt::format("values of type '{}' have no order",
                                         typeName(program_, left.variable->type)));
        return areEqual(*left.variable, *right.variable) ? 0 : 1;
    }
    const auto unpadded = [&](const Value& value) {
        std::string text = value.text.value_or("");
        if (value.text && type)
            string(text, *type);
        for (std::uint32_t n = 0; value.variable && n < variables_.wordsIn(*value.variable); ++n)
            text += static_cast<char>(variables_.scope.word(value.variable->address + 4 * n));
        return text.erase(text.find_last_not_of('\0') + 1);
    };
    return unpadded(left).compare(unpadded(right));
}

Value JoyceRules::element(const Value& array, const Value& index) const {
    if (!array.variable)
        throw InputError("only a variable has elements");
    const joyce::TypeInfo& type = program_.types[array.variable->type];
    if (type.kind != joyce::TypeKind::Array)
        throw InputError(array.variable->name + " is not an array");
    const std::int64_t at = index.integer("an index");
    if (at < type.lower || at > type.upper)
        throw InputError(
            fmt::format("index {} is out of range {}..{}", at, type.lower, type.upper));
    return valueOf(variables_.partOf(*array.variable, static_cast<std::uint32_t>(at - type.lower)));
}

Value JoyceRules::field(const Value& record, const std::string& name) const {
    if (!record.variable)
        throw InputError("only a variable has fields");
    const joyce::TypeInfo& type = program_.types[record.variable->type];
    std::vector<std::string> known;
    for (std::uint32_t n = 0; type.kind == joyce::TypeKind::Record && n < type.members.size();
         ++n) {
        if (lowerCase(type.members[n].name) == lowerCase(name))
            return valueOf(variables_.partOf(*record.variable, n));
        known.push_back(type.members[n].name);
    }
    throw InputError(fmt::format("{} has no field '{}'{}", record.variable->name, name,
                                 didYouMean(name, known)));
}

std::uint32_t JoyceRules::typeNamed(const std::string& name) const {
    const std::optional<joyce::DefinedName> defined = names_.definition(name);
    if (names_.variable(name) != nullptr || !defined ||
        defined->kind != joyce::DefinedName::Kind::Type)
        throw InputError(fmt::format(
            "'{}' is not a type here; Joyce has no functions, and 'T(e)' converts to the type T",
            name));
    return defined->type;
}

Value JoyceRules::converted(const std::string& type, const Value& operand) const {
    const std::uint32_t index = typeNamed(type);
    if (operand.type == index)
        return operand;
    if (operand.text)
        return string(*operand.text, index);
    return program_.types[index].kind == joyce::TypeKind::Real ? real(operand.asReal())
                                                               : ordinal(operand, index);
}

Value JoyceRules::ordinal(const Value& operand, std::uint32_t type) const {
    joyce::Type to;
    static_cast<joyce::TypeInfo&>(to) = program_.types[type];
    const bool toInteger = to.kind == joyce::TypeKind::Integer;
    if (!to.isOrdinal() || (operand.real && !toInteger))
        throw InputError(fmt::format("cannot convert {} to '{}'", textOf(operand), to.name));
    const double number = std::nearbyint(operand.asReal()); // ties go to the even one
    if (!(number >= to.first() && number <= to.last()))
        throw InputError(toInteger
                             ? fmt::format("integer overflow in {}({})", to.name, textOf(operand))
                             : fmt::format("{} is out of range {}..{} for '{}'", operand.number,
                                           to.first(), to.last(), to.name));
    return {.number = static_cast<std::int64_t>(number), .type = type};
}

// The types must be the same, but an integer will do for a real, and a number of the machine's for
// any ordinal type that has it.
std::vector<std::uint32_t> JoyceRules::assigned(const Variable& target, const Value& value) const {
    using joyce::TypeKind;
    const joyce::TypeInfo& type = program_.types[target.type];
    const bool toReal = type.kind == TypeKind::Real;
    const bool fits = value.type
                          ? value.type == target.type || (toReal && is(value, TypeKind::Integer))
                          : toReal || !value.real;
    if (!fits)
        throw InputError(fmt::format("{} is of the type '{}', not '{}'", target.name,
                                     typeName(program_, target.type),
                                     value.type ? typeName(program_, *value.type) : "real"));
    std::vector<std::uint32_t> words(type.words);
    if (value.text) {
        std::ranges::transform(string(*value.text, target.type).text.value(), words.begin(),
                               [](unsigned char code) { return code; });
    } else if (toReal) {
        if (std::isnan(value.asReal()))
            throw InputError("that is not a number");
        const auto bits = std::bit_cast<std::uint64_t>(real(value.asReal()).asReal());
        words = {static_cast<std::uint32_t>(bits), static_cast<std::uint32_t>(bits >> 32)};
    } else if (value.variable) {
        for (std::uint32_t n = 0; n < words.size(); ++n)
            words[n] = variables_.scope.word(value.variable->address + 4 * n);
    } else {
        words = {
            static_cast<std::uint32_t>((value.type ? value : ordinal(value, target.type)).number)};
    }
    return words;
}

std::string JoyceRules::typeDefinition(const Value& value) const {
    if (value.type)
        return typeInFull(program_, *value.type);
    if (!value.text)
        throw InputError("only a Joyce value has a type");
    return fmt::format("a string of {} bytes", value.text->size());
}

Value JoyceRules::nil(const std::string& type) const {
    Value port{.number = joyce::nilPort, .type = typeNamed(type)};
    if (!is(port, joyce::TypeKind::Port))
        throw InputError(fmt::format("'nil' needs a port type, not '{}'", type));
    return port;
}

std::string JoyceRules::textOf(const Value& value) const {
    if (value.variable)
        return variables_.textOf(*value.variable);
    if (value.text)
        return quotedText(*value.text);
    if (!value.type)
        return machine_.textOf(value);
    if (value.real)
        return realText(*value.real);
    if (is(value, joyce::TypeKind::Port))
        return value.number == joyce::nilPort ? "nil" : "the system channel";
    return ordinalValueText(program_, *value.type, static_cast<std::int32_t>(value.number));
}

} // namespace multimax::lab
