#pragma once

#include "compiler/joyce/compiler.hpp"

namespace multimax::joyce {

// The P-code, each run of operations headed by its FILE:LINE and, if `sources` has it, that line.
std::string listing(const Compilation& compilation);

} // namespace multimax::joyce
