// NS32000 assembly as a guest.
#pragma once

#include "lab/guests/language.hpp"

namespace multimax::lab {

const Language& assemblyLanguage();

std::shared_ptr<const CompiledProgram> assemblyProgram(Executable executable);

// Bytes with no header, from address 0, as source.
std::string bareCodeListing(std::string_view bytes);

} // namespace multimax::lab
