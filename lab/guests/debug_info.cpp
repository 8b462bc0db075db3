#include "lab/guests/debug_info.hpp"

#include "lab/guests/variables.hpp"
#include "support/text.hpp"

#include <algorithm>

namespace multimax::lab {

const Procedure* DebugInfo::procedureAt(Site site) const {
    const auto after = std::ranges::upper_bound(procedures, site, {}, &Procedure::start);
    return after != procedures.begin() ? &after[-1] : nullptr;
}

std::optional<std::string_view> DebugInfo::textOf(SourceLine line) const {
    const std::vector<std::string_view> all = splitLines(lines.files.at(line.file).text);
    return line.line - 1 < all.size() ? std::optional(all[line.line - 1]) : std::nullopt;
}

std::unique_ptr<Variables> DebugInfo::variablesIn(const Scope& /*scope*/) const {
    return nullptr;
}

} // namespace multimax::lab
