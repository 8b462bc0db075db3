#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace multimax {

// The candidate that `name` is most likely a misspelling of, ignoring case, if any is close.
std::optional<std::string> nearestName(std::string_view name,
                                       const std::vector<std::string>& candidates);

} // namespace multimax
