// The directives that lay down data, choose sections and define symbols.
#pragma once

#include "compiler/assembler/program.hpp"
#include "compiler/assembler/scanner.hpp"

namespace multimax::assembler {

struct Directive {
    std::string_view name;
    void (*run)(Scanner& scanner, Program& program); // the scanner stands after the name
};

std::span<const Directive> directives();

// Gives the name the value of the expression that follows; for "." that moves the location.
void assign(std::string_view name, const Place& place, Scanner& scanner, Program& program);

} // namespace multimax::assembler
