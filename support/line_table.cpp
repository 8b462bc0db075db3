#include "support/line_table.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax {

const LineSpan* LineTable::spanAt(std::uint32_t address) const {
    const auto after = std::ranges::upper_bound(spans, address, {}, &LineSpan::start);
    return after != spans.begin() && address - after[-1].start < after[-1].size ? &after[-1]
                                                                                : nullptr;
}

std::optional<SourceLine> LineTable::lineAt(std::uint32_t address) const {
    const LineSpan* span = spanAt(address);
    return span != nullptr ? std::optional(span->line) : std::nullopt;
}

std::string LineTable::placeOf(SourceLine line) const {
    return fmt::format("{}:{}", files.at(line.file).name, line.line);
}

std::string LineTable::placeAt(std::uint32_t address) const {
    const LineSpan* span = spanAt(address);
    return span != nullptr ? placeOf(span->line) : "?";
}

} // namespace multimax
