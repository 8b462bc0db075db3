// The .pcode file format, which docs/pcode.md defines.
#pragma once

#include "compiler/joyce/program.hpp"

#include <string_view>

namespace multimax::joyce {

std::string encodePcode(const Program& program);

// A file with a true header, whatever the body holds.
std::string withPcodeHeader(std::string_view body);

// Verifies what it loads. Throws InputError with the file's name and the reason for refusing it.
Program decodePcode(std::string_view bytes, const std::string& fileName);

// Whether the bytes start as a .pcode file of any version does.
bool isPcode(std::string_view bytes);

} // namespace multimax::joyce
