#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace multimax {

// The candidate that `name` is most likely a misspelling of, ignoring case, if any is close.
std::optional<std::string> nearestName(std::string_view name,
                                       const std::vector<std::string>& candidates);

// For the end of a message: "; did you mean 'x'?", or nothing.
std::string didYouMean(std::string_view name, const std::vector<std::string>& candidates);

// The same for one of the product's own words, which needs no quotes, with advice to fall back on.
std::string didYouMeanOr(std::string_view name, const std::vector<std::string>& candidates,
                         std::string_view advice);

} // namespace multimax
