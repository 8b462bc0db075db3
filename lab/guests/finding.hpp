// Why a run ended as it did, as data.
#pragma once

#include "lab/guests/debug_info.hpp"

#include <span>

namespace multimax::lab {

struct Finding {
    enum class Kind : std::uint8_t {
        Summary,
        Waiting,  // tasks that can never go on
        Spinning, // a process; where in its loop it stands is a matter of timing
        Failure,  // one that the program's kernel reports on standard error itself
        Exit,     // the first process's status, or its fatal signal
        Detail,
    };

    Kind kind = Kind::Summary;
    std::string text{}; // with no final line end
    std::optional<Site> site{};
    std::string cause{}; // of a failure or exit: equal for two that differ only in their values
};

// For standard error: each that the program has not told itself, after its FILE:LINE.
std::string reportOf(std::span<const Finding> findings, const DebugInfo& program);

} // namespace multimax::lab
