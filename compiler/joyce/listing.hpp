#pragma once

#include "compiler/joyce/compiler.hpp"

namespace multimax::joyce {

struct ListingRow {
    std::string operation; // with its operands
    std::string remark;    // what they mean, where the program's tables can tell
};

ListingRow listingRow(const Program& program, std::uint32_t address);

// The P-code, each run of operations headed by its FILE:LINE and, if `sources` has it, that line.
std::string listing(const Compilation& compilation);

} // namespace multimax::joyce
