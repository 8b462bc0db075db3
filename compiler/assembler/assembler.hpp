// The NS32000 macro assembler. docs/assembler.md describes its language.
#pragma once

#include "support/errors.hpp"
#include "support/executable.hpp"

#include <map>
#include <string_view>

namespace multimax::assembler {

struct Options {
    std::vector<std::string> includeFolders;
    std::map<std::string, std::int64_t> defines;
    bool raw = false;         // sections end to end from `origin`, and no `start` needed
    std::uint32_t origin = 0; // of a raw image
    bool listing = false;
};

struct Assembly {
    Executable executable;             // without its empty sections
    std::string listing;               // with a symbol table at the end
    std::vector<std::string> included; // the files that .include read
    std::vector<Diagnostic> warnings;
};

// Both throw SourceError for mistakes in the source, and InputError if it cannot be read.
Assembly assembleFile(const std::string& path, const Options& options = {});
Assembly assembleText(std::string_view bytes, const std::string& fileName,
                      const Options& options = {});

// The bare bytes from the lowest address, with zeros between sections and without .bss.
std::string rawImage(const Executable& executable);

} // namespace multimax::assembler
