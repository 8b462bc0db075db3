#pragma once

#include <charconv>
#include <optional>
#include <string_view>

namespace multimax::lab::console {

// None unless the whole word is a number that fits.
template <class Number>
std::optional<Number> numberIn(std::string_view word) {
    Number value{};
    const char* last = word.data() + word.size();
    const auto [end, error] = std::from_chars(word.data(), last, value);
    return error == std::errc() && end == last ? std::optional(value) : std::nullopt;
}

} // namespace multimax::lab::console
