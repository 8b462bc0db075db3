// Where a program's lines begin in its code.
#pragma once

#include "lab/guests/debug_info.hpp"

#include <algorithm>

namespace multimax::lab {

class LineStarts {
public:
    struct Line {
        std::uint32_t number = 0;
        std::vector<Site> sites; // none if there is no such line
    };

    explicit LineStarts(const DebugInfo& program)
        : lines_(program.lines), entrances_(program.lineEntrances()) {}

    // Whether control can come to this site from another line.
    bool beginsLine(Site site) const { return std::ranges::binary_search(entrances_, site); }

    // The first line from `number` on that has code, with the sites at which to break on it.
    Line lineFrom(std::uint32_t file, std::uint32_t number) const;

private:
    const LineTable& lines_;
    std::vector<Site> entrances_;
};

} // namespace multimax::lab
