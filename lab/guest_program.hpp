// The programs that a user can run, and the files that they come from.
#pragma once

#include "compiler/assembler/assembler.hpp"
#include "compiler/joyce/compiler.hpp"
#include "support/embedded.hpp"

#include <variant>

namespace multimax::lab {

struct GuestProgram {
    std::string name;
    std::variant<joyce::Compilation, Executable> code;
    std::vector<std::string> files{}; // that it was read from
    std::vector<Diagnostic> warnings{};

    const joyce::Compilation* joyce() const { return std::get_if<joyce::Compilation>(&code); }
};

// A path that starts like this names a built-in example.
inline constexpr std::string_view examplePrefix = "example:";

std::span<const EmbeddedFile> examples();

// Takes the name with or without its extension. Throws InputError if there is none.
const EmbeddedFile& findExample(std::string_view name);

// The bytes of a file or example, and the name that messages give it.
struct ProgramFile {
    explicit ProgramFile(const std::string& path);

    std::string name;
    std::string bytes;
};

// P-code and executables are known by their contents, and sources by their extensions. Throws
// SourceError or InputError.
GuestProgram loadProgram(const std::string& path,
                         const std::vector<std::string>& includeFolders = {});

} // namespace multimax::lab
