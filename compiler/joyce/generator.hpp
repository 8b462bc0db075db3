#pragma once

#include "compiler/joyce/checker.hpp"

namespace multimax::joyce {

// Translates a program that was checked without errors. It can still prove too large, and the
// reporter then stops the compilation.
Program generate(const CheckedProgram& checked, const Sources& sources, Reporter& reporter);

} // namespace multimax::joyce
