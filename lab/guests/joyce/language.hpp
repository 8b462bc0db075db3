// Joyce as a guest.
#pragma once

#include "compiler/joyce/compiler.hpp"
#include "lab/guests/language.hpp"

namespace multimax::lab {

const Language& joyceLanguage();

std::shared_ptr<const CompiledProgram> joyceProgram(joyce::Compilation compilation);

} // namespace multimax::lab
