// The monitor's commands; monitor.cpp has their names and help. All throw InputError.
#pragma once

#include "lab/monitor/session.hpp"

namespace multimax::lab::monitor {

using Action = void(Session& session, std::string_view argument);

// move_commands.cpp
enum class Direction : std::uint8_t { Forward, Backward };
void stepBy(Session& session, std::string_view count, Goal::Unit unit, Direction direction);
void reportStop(Session& session, const DebugStop& stop, Goal::Unit unit = Goal::Unit::None);
Action runAgain, startAtFirstLine, startAtFirstInstruction, stepOverCall, goToTime, goBackBy,
    advanceToPlace;

// break_commands.cpp
Action setBreakpoint, setTemporaryBreakpoint, setWatchpoint, setCondition, deleteBreakpoints,
    enableBreakpoints, disableBreakpoints, showBreakpoints;

// Drops the hits whose conditions do not hold, or whose variables have gone.
void siftHits(const Session& session, DebugStop& stop);
void reportHits(Session& session, const DebugStop& stop);

// machine_commands.cpp
Action printValue, addDisplay, removeDisplays, examineMemory, showDisassembly, showRegisters,
    showCpus, showCacheLine, showTime, showStatistics, showOutput, showSymbols, selectCpu;

std::string transactionText(const Session& session, const BusTransaction& transaction);

// joyce_commands.cpp
Action listSource, listOperations, showBacktrace, showLocals, showType, showAgents, showChannels,
    showQueues, showLocks, selectAgent;

} // namespace multimax::lab::monitor
