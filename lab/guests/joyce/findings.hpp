// What went wrong in a Joyce program, in the terms of its source.
#pragma once

#include "lab/guests/finding.hpp"
#include "lab/guests/joyce/kernel_view.hpp"

namespace multimax::lab {

// Like ones together.
std::vector<Finding> stuckAgents(const KernelView& kernel);

// As the master will report it.
Finding recordedFailure(const KernelView& kernel);

// That, and what it leaves out: the names and values involved, the failed agent, its creators and,
// if the program stack is full, what fills it.
std::vector<Finding> explainFailure(const KernelView& kernel);

} // namespace multimax::lab
