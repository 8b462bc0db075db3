// Reading numbers from text, alike on every standard library and in every locale.
#pragma once

#include <charconv>
#include <concepts>
#include <optional>
#include <string_view>

namespace multimax {

// std::from_chars, which libc++ has only for integers. It reads the longest number at `first`,
// with no blank or plus sign before it, and leaves `value` alone on an error.
std::from_chars_result fromChars(const char* first, const char* last, float& value);
std::from_chars_result fromChars(const char* first, const char* last, double& value);
template <std::integral Integer>
std::from_chars_result fromChars(const char* first, const char* last, Integer& value) {
    return std::from_chars(first, last, value);
}

// None unless the whole text is a number that fits.
template <class Number>
std::optional<Number> numberIn(std::string_view text) {
    Number value{};
    const char* last = text.data() + text.size();
    const auto [end, error] = fromChars(text.data(), last, value);
    return error == std::errc() && end == last ? std::optional(value) : std::nullopt;
}

// The double nearest to a decimal numeral, which may have either sign: infinity if the numeral is
// too large, and zero if it is too small. None unless the whole text is a numeral.
std::optional<double> nearestDouble(std::string_view text);

} // namespace multimax
