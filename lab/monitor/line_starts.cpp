#include "lab/monitor/line_starts.hpp"

namespace multimax::lab {

LineStarts::Line LineStarts::lineFrom(std::uint32_t file, std::uint32_t number) const {
    Line found;
    for (const Site site : entrances_) {
        const SourceLine entry = lines_.lineAt(site).value_or(SourceLine{});
        if (entry.file != file || entry.line < std::max(number, 1U))
            continue;
        if (found.sites.empty() || entry.line < found.number)
            found = {entry.line, {}};
        if (entry.line == found.number)
            found.sites.push_back(site);
    }
    return found;
}

} // namespace multimax::lab
