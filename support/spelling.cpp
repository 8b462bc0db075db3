#include "support/spelling.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <numeric>

namespace multimax {
namespace {

constexpr std::size_t longestCompared = 64;

// Insertions, deletions, substitutions and swaps of neighbours, each counting one.
std::size_t editDistance(const std::string& a, const std::string& b) {
    std::vector<std::size_t> older(b.size() + 1), previous(b.size() + 1), row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        older.swap(previous);
        previous.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t substitution = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
            row[j] = std::min({previous[j] + 1, row[j - 1] + 1, substitution});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], older[j - 2] + 1);
        }
    }
    return row.back();
}

} // namespace

std::optional<std::string> nearestName(std::string_view name,
                                       const std::vector<std::string>& candidates) {
    if (name.size() > longestCompared)
        return std::nullopt;
    const std::string wanted = lowerCase(name);
    std::optional<std::string> nearest;
    std::size_t best = name.size() / 3 + 1;
    for (const std::string& candidate : candidates) {
        if (candidate.size() > longestCompared)
            continue;
        const std::size_t distance = editDistance(wanted, lowerCase(candidate));
        if (distance < best) {
            best = distance;
            nearest = candidate;
        }
    }
    return nearest;
}

std::string didYouMean(std::string_view name, const std::vector<std::string>& candidates) {
    const std::optional<std::string> nearest = nearestName(name, candidates);
    return nearest ? "; did you mean '" + *nearest + "'?" : "";
}

std::string didYouMeanOr(std::string_view name, const std::vector<std::string>& candidates,
                         std::string_view advice) {
    const std::optional<std::string> nearest = nearestName(name, candidates);
    return "; " + (nearest ? "did you mean " + *nearest + "?" : std::string(advice));
}

} // namespace multimax
