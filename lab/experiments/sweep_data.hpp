// A sweep for scripts and spreadsheets. Keys may be added, never renamed or dropped.
#pragma once

#include "lab/experiments/sweep.hpp"

namespace multimax::lab {

std::string toJson(const Sweep& sweep);
std::string toCsv(const Sweep& sweep);

} // namespace multimax::lab
