// Joyce source to P-code.
#pragma once

#include "compiler/joyce/names.hpp"
#include "compiler/joyce/program.hpp"

#include <string_view>

namespace multimax::joyce {

struct Compilation {
    Program program;
    std::vector<std::string> sources; // the decoded text of each of program.files
    DeclaredNames names{}; // empty, as the sources are, for a program that came as P-code
};

// Both throw SourceError if the program does not compile. `use` looks beside the file that names
// it, then in the folders, then in the built-in library. An unreadable `path` is an InputError.
Compilation compileFile(const std::string& path,
                        const std::vector<std::string>& includeFolders = {});
Compilation compileText(std::string_view bytes, const std::string& fileName,
                        const std::vector<std::string>& includeFolders = {});

} // namespace multimax::joyce
