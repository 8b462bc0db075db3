// What `ps`, `ls` and `time` print.
#pragma once

#include "lab/console/console.hpp"

namespace multimax::lab::console {

std::string processListing(const Computer& computer, const std::list<ActiveJob>& jobs);

// Of a host folder or file, or of the examples for "example:". Throws InputError.
std::string fileListing(const std::string& path);

std::string timeReport(const Statistics& statistics, bool hasTasks);

} // namespace multimax::lab::console
