#include "lab/guests/debug_info.hpp"

#include <algorithm>

namespace multimax::lab {

const Procedure* DebugInfo::procedureAt(Site site) const {
    const auto after = std::ranges::upper_bound(procedures, site, {}, &Procedure::start);
    return after != procedures.begin() ? &after[-1] : nullptr;
}

} // namespace multimax::lab
