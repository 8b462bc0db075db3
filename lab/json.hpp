// The JSON that scripts read. Keys may be added, never renamed or dropped.
#pragma once

#include "lab/run.hpp"

namespace multimax::lab {

std::string toJson(const RunResult& result);

} // namespace multimax::lab
