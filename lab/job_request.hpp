#pragma once

#include "support/executable.hpp"
#include "umax_shim/files.hpp"

#include <optional>

namespace multimax::lab {

struct JobRequest {
    unsigned processors = 1;
    umax::Environment environment;    // absent files are empty, or are kept in the result
    std::optional<Executable> kernel; // in place of the one that the settings choose

    // For a job that shares its computer. Each kind of guest heeds what concerns it.
    std::optional<std::uint32_t> memoryBytes; // for a kernel to use, in place of all that is free
    unsigned firstCpu = 0;                    // of those that machine code is confined to
};

} // namespace multimax::lab
