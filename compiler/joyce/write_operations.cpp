// joyce-operations OUT: writes the list of operations from which the kernel builds its dispatch
// table, a macro call for each with its name and length in words.
#include "compiler/joyce/instruction.hpp"
#include "support/files.hpp"

#include <fmt/core.h>

#include <iostream>

int main(int argc, char** argv) try {
    if (argc != 2)
        throw multimax::InputError("usage: joyce-operations OUT");
    std::string text;
    for (const auto& operation : multimax::joyce::operations)
        text += fmt::format("        operation {}, {}\n", operation.name, operation.length());
    multimax::writeFile(argv[1], text);
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
