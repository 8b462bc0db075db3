// Which line each instruction came from. docs/assembler.md gives the rules.
#pragma once

#include "compiler/assembler/program.hpp"
#include "support/line_table.hpp"

#include <deque>

namespace multimax::assembler {

// For a program that has been laid out.
LineTable lineTableOf(Program& program, const std::deque<SourceFile>& files);

} // namespace multimax::assembler
