#include "support/numbers.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <string>
#include <type_traits>

namespace multimax {
namespace {

// Each `take` removes what it reads from the front of the text.

bool takeWord(std::string_view& text, std::string_view lowerCaseWord) {
    if (lowerCase(text.substr(0, lowerCaseWord.size())) != lowerCaseWord)
        return false;
    text.remove_prefix(lowerCaseWord.size());
    return true;
}

std::string_view takeAnyOf(std::string_view& text, std::string_view characters) {
    const std::string_view taken = text.substr(0, text.find_first_not_of(characters));
    text.remove_prefix(taken.size());
    return taken;
}

std::string_view takeDigits(std::string_view& text) {
    return takeAnyOf(text, "0123456789");
}

// Whether there was a minus.
bool takeSign(std::string_view& text) {
    return !takeWord(text, "+") && takeWord(text, "-");
}

// Exponent = "e" [ "+" | "-" ] Digits .
std::int64_t takeExponent(std::string_view& text) {
    constexpr std::int64_t beyondAnyText = std::int64_t{1} << 40;
    std::string_view rest = text;
    if (!takeWord(rest, "e"))
        return 0;
    const bool negative = takeSign(rest);
    const std::string_view digits = takeDigits(rest);
    if (digits.empty())
        return 0;
    text = rest;
    const std::int64_t size =
        std::min(numberIn<std::int64_t>(digits).value_or(beyondAnyText), beyondAnyText);
    return negative ? -size : size;
}

struct Decimal {
    std::string digits;
    std::int64_t exponent = 0;

    bool isZero() const { return digits.find_first_not_of('0') == std::string::npos; }

    // The C library rounds correctly. It is given no point, since the locale chooses that.
    template <class Real>
    Real nearest() const {
        const std::string numeral = digits + 'e' + std::to_string(exponent);
        if constexpr (std::is_same_v<Real, float>)
            return std::strtof(numeral.c_str(), nullptr);
        else
            return std::strtod(numeral.c_str(), nullptr);
    }
};

// Decimal = ( Digits [ "." [ Digits ] ] | "." Digits ) [ Exponent ] .
std::optional<Decimal> takeDecimal(std::string_view& text) {
    std::string_view rest = text;
    std::string digits(takeDigits(rest));
    const std::string_view fraction = takeWord(rest, ".") ? takeDigits(rest) : "";
    digits += fraction;
    if (digits.empty())
        return std::nullopt;
    const std::int64_t exponent = takeExponent(rest) - std::ssize(fraction);
    text = rest;
    return Decimal{std::move(digits), exponent};
}

// Special = "inf" | "infinity" | "nan" [ "(" { Letter | Digit | "_" } ")" ] .
template <class Real>
std::optional<Real> takeSpecial(std::string_view& text) {
    if (takeWord(text, "infinity") || takeWord(text, "inf"))
        return std::numeric_limits<Real>::infinity();
    if (!takeWord(text, "nan"))
        return std::nullopt;
    if (std::string_view rest = text; takeWord(rest, "(")) {
        takeAnyOf(rest, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
        if (takeWord(rest, ")"))
            text = rest;
    }
    return std::numeric_limits<Real>::quiet_NaN();
}

template <class Real>
std::from_chars_result realFromChars(const char* first, const char* last, Real& value) {
    std::string_view text(first, last - first);
    const bool negative = takeWord(text, "-");
    std::optional<Real> size = takeSpecial<Real>(text);
    if (!size) {
        const std::optional<Decimal> decimal = takeDecimal(text);
        if (!decimal)
            return {first, std::errc::invalid_argument};
        size = decimal->nearest<Real>();
        if (std::isinf(*size) || (*size == 0 && !decimal->isZero()))
            return {text.data(), std::errc::result_out_of_range};
    }
    value = negative ? -*size : *size;
    return {text.data(), std::errc()};
}

} // namespace

std::from_chars_result fromChars(const char* first, const char* last, float& value) {
    return realFromChars(first, last, value);
}

std::from_chars_result fromChars(const char* first, const char* last, double& value) {
    return realFromChars(first, last, value);
}

std::optional<double> nearestDouble(std::string_view text) {
    const bool negative = takeSign(text);
    const std::optional<Decimal> decimal = takeDecimal(text);
    if (!decimal || !text.empty())
        return std::nullopt;
    const double size = decimal->nearest<double>();
    return negative ? -size : size;
}

} // namespace multimax
