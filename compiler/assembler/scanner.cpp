#include "compiler/assembler/scanner.hpp"

#include "compiler/assembler/limits.hpp"
#include "support/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <limits>

namespace multimax::assembler {
namespace {

constexpr bool isSpace(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

// One that may be too large for an expression's integers.
bool isLongDecimal(std::string_view text) {
    text.remove_prefix(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
    return text.size() > std::numeric_limits<std::uint64_t>::digits10 && text.front() != '0' &&
           std::ranges::all_of(text, isDigit);
}

template <typename Real, typename Bits>
std::optional<std::uint64_t> parseReal(std::string_view text, const Scanner& scanner) {
    Real value = 0;
    const auto [end, error] = fromChars(text.data(), text.data() + text.size(), value);
    if (error == std::errc::invalid_argument || end != text.data() + text.size())
        return std::nullopt;
    if (error == std::errc::result_out_of_range)
        scanner.fail(fmt::format("{} is out of range for a real number of {} bits",
                                 quote(scanner.rest()), 8 * sizeof(Real)));
    return std::bit_cast<Bits>(value);
}

} // namespace

Scanner::Scanner(const Statement& statement) : statement_(&statement), rest_(statement.text) {
    trim();
}

Place Scanner::place() const {
    Place place = statement_->place;
    if (place.column > 0)
        place.column += static_cast<std::uint32_t>(rest_.data() - statement_->text.data());
    return place;
}

void Scanner::trim() {
    while (!atEnd() && isSpace(rest_.front()))
        rest_.remove_prefix(1);
    while (!atEnd() && isSpace(rest_.back()))
        rest_.remove_suffix(1);
}

std::string_view Scanner::take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    trim();
    return taken;
}

bool Scanner::accept(std::string_view token) {
    return rest_.starts_with(token) && !take(token.size()).empty();
}

bool Scanner::acceptAssignment() {
    return !rest_.starts_with("==") && accept("=");
}

void Scanner::expect(std::string_view token) {
    if (!accept(token))
        failExpecting(quote(token));
}

void Scanner::expectEnd() const {
    if (!atEnd())
        fail("unexpected " + quote(rest_));
}

std::string_view Scanner::word() {
    if (peek() == '$')
        return {};
    const std::size_t length = std::ranges::find_if_not(rest_, isNameCharacter) - rest_.begin();
    if (length > limits::nameBytes)
        throw FatalMistake(place(), fmt::format("this name or number is over the limit of {} bytes",
                                                limits::nameBytes));
    return take(length);
}

std::string_view Scanner::name(std::string_view what) {
    if (!isNameStart(peek()))
        failExpecting(what);
    return word();
}

// In a block that is yet to be expanded, a label may hold parameters, as in `op_\name\():`.
std::string_view Scanner::label() {
    const auto belongs = [](char c) {
        return isNameCharacter(c) || c == '\\' || c == '@' || c == '(' || c == ')';
    };
    Scanner ahead = *this;
    const std::string_view text =
        ahead.take(std::ranges::find_if_not(rest_, belongs) - rest_.begin());
    if (text.empty() || !ahead.accept(":"))
        return {};
    *this = ahead;
    return text;
}

// One byte of a string or character constant, with C's escapes.
char Scanner::quotedCharacter() {
    const Scanner start = *this;
    const char first = rest_.front();
    rest_.remove_prefix(1);
    if (first != '\\')
        return first;
    constexpr std::string_view letters = "abefnrtv\\'\"", meanings = "\a\b\x1b\f\n\r\t\v\\'\"";
    if (const std::size_t index = letters.find(peek()); index != std::string_view::npos) {
        rest_.remove_prefix(1);
        return meanings[index];
    }
    const bool hexadecimal = peek() == 'x';
    const std::string_view digits = hexadecimal ? rest_.substr(1, 2) : rest_.substr(0, 3);
    std::uint8_t code = 0;
    const auto [end, error] =
        std::from_chars(digits.data(), digits.data() + digits.size(), code, hexadecimal ? 16 : 8);
    if (error != std::errc())
        start.fail("unknown escape sequence; a backslash itself is written \\\\");
    rest_.remove_prefix(end - rest_.data());
    return static_cast<char>(code);
}

std::string Scanner::string() {
    if (peek() != '"')
        failExpecting("a string in double quotes");
    const Scanner start = *this;
    rest_.remove_prefix(1);
    std::string text;
    while (peek() != '"') {
        if (atEnd())
            start.fail("this string has no closing quote");
        text += quotedCharacter();
    }
    take(1);
    return text;
}

std::uint8_t Scanner::character() {
    if (rest_.size() < 2 || static_cast<unsigned char>(rest_[1]) >= 0x80)
        fail("a character constant holds one ASCII character or escape");
    rest_.remove_prefix(1);
    const char value = quotedCharacter();
    take(peek() == '\'' ? 1 : 0);
    return static_cast<std::uint8_t>(value);
}

std::optional<std::uint64_t> Scanner::real(unsigned bytes) {
    std::string_view text = rest_;
    const bool negated = text.starts_with("-0");
    text.remove_prefix(negated ? 1 : 0);
    if (text.size() > 2 && text[0] == '0' && std::string_view("fFdD").find(text[1]) != text.npos)
        text.remove_prefix(2);
    else if (text.find_first_of(".eE") == text.npos && !isLongDecimal(text))
        return std::nullopt;
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    const auto bits = bytes == 4 ? parseReal<float, std::uint32_t>(text, *this)
                                 : parseReal<double, std::uint64_t>(text, *this);
    if (!bits)
        return std::nullopt;
    skipRest();
    return *bits ^ std::uint64_t{negated} << (8 * bytes - 1);
}

Scanner Scanner::argument() {
    std::size_t end = 0;
    for (int depth = 0; end < rest_.size(); end = skipQuoted(rest_, end)) {
        const char c = rest_[end];
        if (c == ',' && depth <= 0)
            break;
        depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    }
    Scanner part = *this;
    part.rest_ = take(end);
    part.trim();
    return part;
}

std::vector<Scanner> Scanner::arguments() {
    std::vector<Scanner> parts;
    if (atEnd())
        return parts;
    do
        parts.push_back(argument());
    while (accept(","));
    return parts;
}

void Scanner::fail(const std::string& message) const {
    throw Mistake(place(), message);
}

void Scanner::failExpecting(std::string_view what) const {
    if (atEnd())
        fail(fmt::format("expected {}", what));
    const bool foreign = static_cast<unsigned char>(peek()) >= 0x80;
    fail(fmt::format("expected {}, not {}{}", what, quote(rest_),
                     foreign ? "; only strings and comments may hold non-ASCII characters" : ""));
}

} // namespace multimax::assembler
