// What went wrong in a Joyce program, in the words of its source.
#pragma once

#include "lab/inspector.hpp"
#include "lab/kernel_memory.hpp"

namespace multimax::lab {

struct KernelState {
    const joyce::Program& program;
    const JoyceImage& image;
    const Inspector& inspector;
    KernelMemory memory;
};

// The stuck agents, like ones together.
std::string deadlockReport(const KernelState& state);

// What the master's own report leaves out: the failed agent, its creators and, if the program
// stack is full, what fills it.
std::string failureContext(const KernelState& state);

} // namespace multimax::lab
