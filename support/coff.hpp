// The Multimax's COFF executable format. docs/assembler.md lays it out.
#pragma once

#include "support/errors.hpp"
#include "support/executable.hpp"

#include <string_view>

namespace multimax {

// The same executable always gives the same bytes. Of its sources it keeps the names, not the text.
std::string writeCoff(const Executable& executable);

// Throws InputError with the reason if the file is damaged, foreign or of a newer version.
Executable readCoff(std::string_view bytes, const std::string& fileName);

// Looks only at the magic number.
bool isCoff(std::string_view bytes);

// ".text", ".data" or ".bss".
std::string_view sectionName(SectionKind kind);

// Whether the address is in a section that has bytes, as an entry point must be.
bool holdsContents(const Executable& executable, std::uint32_t address);

} // namespace multimax
