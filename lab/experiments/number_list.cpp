#include "lab/experiments/number_list.hpp"

#include "support/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <optional>
#include <set>

namespace multimax::lab {
namespace {

// As many digits as --seed takes.
constexpr std::size_t mostDigits = 19;

std::optional<std::uint64_t> wholeNumber(std::string_view text) {
    std::uint64_t number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size() || text.size() > mostDigits)
        return std::nullopt;
    return number;
}

} // namespace

std::vector<std::string> splitAtCommas(std::string_view text) {
    std::vector<std::string> parts;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find(',', start), text.size());
        std::string& part = parts.emplace_back(text.substr(start, end - start));
        part.erase(part.find_last_not_of(' ') + 1).erase(0, part.find_first_not_of(' '));
        start = end + 1;
    }
    return parts;
}

std::vector<std::uint64_t> parseNumberList(std::string_view text, std::string_view what) {
    std::set<std::uint64_t> numbers;
    for (const std::string& part : splitAtCommas(text)) {
        const std::size_t dash = part.find('-');
        const auto first = wholeNumber(part.substr(0, dash));
        const auto last = dash == std::string::npos ? first : wholeNumber(part.substr(dash + 1));
        if (!first || !last)
            throw InputError(fmt::format(
                "{} must be whole numbers or ranges, as in 1-18 or 1,2,4, not '{}'", what, text));
        if (*first > *last)
            throw InputError(fmt::format("in {}, the range {} runs backwards", what, part));
        for (std::uint64_t number = *first; number <= *last; ++number) {
            numbers.insert(number);
            if (numbers.size() > mostRuns)
                throw InputError(fmt::format("{} can list at most {} numbers", what, mostRuns));
        }
    }
    return {numbers.begin(), numbers.end()};
}

} // namespace multimax::lab
