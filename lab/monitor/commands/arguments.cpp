#include "lab/monitor/commands/arguments.hpp"

#include "support/errors.hpp"
#include "support/numbers.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>
#include <optional>

namespace multimax::lab::monitor {
namespace {

constexpr std::string_view blanks = " \t\r";

std::optional<double> timeIn(std::string_view text) {
    constexpr std::array<std::pair<std::string_view, double>, 5> units = {
        {{"ns", 1e-3}, {"us", 1}, {"µs", 1}, {"ms", 1e3}, {"s", 1e6}}};
    double number = 0;
    const auto [end, error] = fromChars(text.data(), text.data() + text.size(), number);
    if (error == std::errc() && std::isfinite(number))
        for (const auto& [unit, microseconds] : units)
            if (trimmed(text.substr(end - text.data())) == unit)
                return number * microseconds;
    return std::nullopt;
}

} // namespace

bool isNumeral(std::string_view text) {
    return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

std::string_view takeWord(std::string_view& text) {
    text = trimmed(text);
    const std::string_view word = text.substr(0, text.find_first_of(blanks));
    text = trimmed(text.substr(word.size()));
    return word;
}

std::uint32_t countIn(std::string_view text, std::string_view what) {
    std::uint32_t number = 0;
    if (!isNumeral(text) ||
        std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc())
        throw InputError(fmt::format("expected {}, not '{}'", what, text));
    return number;
}

bool looksLikeTime(std::string_view text) {
    return timeIn(text).has_value();
}

double microsecondsIn(std::string_view text) {
    if (const std::optional<double> time = text == "0" ? 0 : timeIn(text))
        return *time;
    throw InputError(
        fmt::format("expected a time with its unit, as in 250us, 1.5ms or 2s, not '{}'", text));
}

void requireNoArgument(std::string_view text) {
    if (!text.empty())
        throw InputError(fmt::format("this command takes no argument, but '{}' follows it", text));
}

} // namespace multimax::lab::monitor
