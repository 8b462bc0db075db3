// What went wrong in a Joyce program, in the words of its source.
#pragma once

#include "lab/kernel_view.hpp"

namespace multimax::lab {

// The stuck agents, like ones together.
std::string deadlockReport(const KernelView& kernel);

// What the master's own report leaves out: the names and values involved, the failed agent, its
// creators and, if the program stack is full, what fills it.
std::string failureContext(const KernelView& kernel);

} // namespace multimax::lab
