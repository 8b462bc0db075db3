// Takes a run's breakpoints over to the next, whose program may have been edited.
#pragma once

#include "lab/monitor/debugger.hpp"

#include <functional>

namespace multimax::gui::model {

// Where a line of the old run's main file is in the new one's, unless it is gone. Both from 1.
using LineFollower = std::function<std::optional<std::uint32_t>(std::uint32_t)>;

struct BreakpointChange {
    enum class Kind : std::uint8_t {
        LineGone,
        NoCode,      // on the line or after it
        Moved,       // on to `newLine`, since its own has no code
        CodeChanged, // at an address that no label names
        Watch,       // a new run's memory is not mapped yet
    };

    Kind kind;
    lab::Breakpoint old;
    std::uint32_t newLine = 0;
};

// Returns those that are not where they were meant to be.
std::vector<BreakpointChange> carryBreakpoints(const lab::Debugger& old, lab::Debugger& fresh,
                                               const LineFollower& follow);

std::string describe(const BreakpointChange& change);

} // namespace multimax::gui::model
