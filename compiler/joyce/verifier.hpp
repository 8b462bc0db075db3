#pragma once

#include "compiler/joyce/program.hpp"

namespace multimax::joyce {

// Throws InputError with the reason unless the tables agree with the code and the code keeps the
// rules in docs/pcode.md. The types of the values on the stack are not traced.
void verify(const Program& program);

} // namespace multimax::joyce
