// Lists of numbers as users write them, such as 1-4,8,16.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace multimax::lab {

inline constexpr std::size_t mostRuns = 100'000;

// Ascending, each once. Throws InputError, which calls the list `what`.
std::vector<std::uint64_t> parseNumberList(std::string_view text, std::string_view what);

// Without the spaces round them. Empty parts are kept.
std::vector<std::string> splitAtCommas(std::string_view text);

} // namespace multimax::lab
