// A program's text and code, as rows to show.
#pragma once

#include "lab/monitor/program_view.hpp"

namespace multimax::gui::model {

struct ListingLine {
    std::optional<std::uint32_t> address; // or site; none for a heading
    std::string text;
};

// With spaces for tabs. A stored program has no text, and gets an empty line for each with code.
std::vector<std::string> sourceLinesOf(const lab::DebugInfo& program, std::uint32_t file);

// Interpreted code, under its procedures and source lines. Empty for machine code.
std::vector<ListingLine> listOperations(const lab::DebugInfo& program);

// What the CPU's process has for some way before and after its PC, under its labels.
std::vector<ListingLine> listMachineCode(const lab::Debugger& debugger, const lab::CpuView& cpu);

} // namespace multimax::gui::model
