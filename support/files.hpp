#pragma once

#include "support/errors.hpp"

#include <string>
#include <string_view>

namespace multimax {

inline constexpr std::size_t largestFileBytes = std::size_t{64} << 20;

// Both throw InputError with the path and the system's reason.
std::string readFile(const std::string& path, std::size_t limit = largestFileBytes);
void writeFile(const std::string& path, std::string_view contents);

} // namespace multimax
