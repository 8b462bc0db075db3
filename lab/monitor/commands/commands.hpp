// The monitor's commands; monitor.cpp has their names and help. All throw InputError.
#pragma once

#include "lab/monitor/commands/context.hpp"

namespace multimax::lab::monitor {

using Action = void(CommandContext& context, std::string_view argument);

// move_commands.cpp
enum class Direction : std::uint8_t { Forward, Backward };
void stepBy(CommandContext& context, std::string_view count, Goal::Unit unit, Direction direction);
void reportStop(CommandContext& context, const DebugStop& stop, Goal::Unit unit = Goal::Unit::None);
Action runAgain, startAtFirstLine, startAtFirstInstruction, stepOverCall, stepOverLine, goToTime,
    goBackBy, advanceToPlace;

// break_commands.cpp
Action setBreakpoint, setTemporaryBreakpoint, setWatchpoint, setCondition, deleteBreakpoints,
    enableBreakpoints, disableBreakpoints, showBreakpoints;

// Drops the hits whose conditions do not hold, or whose variables have gone.
void siftHits(const CommandContext& context, DebugStop& stop);
void reportHits(CommandContext& context, const DebugStop& stop);

// machine_commands.cpp
Action printValue, addDisplay, removeDisplays, examineMemory, showDisassembly, showRegisters,
    showCpus, showCacheLine, showTime, showStatistics, showOutput, showSymbols, selectCpu;

std::string cpusText(std::uint64_t mask);
std::string transactionText(const CommandContext& context, const BusTransaction& transaction);

// set_command.cpp
Action setValue;

// source_commands.cpp
Action listSource, listOperations;

// So many rows of the interpreted code's listing around a site.
void showOperations(const CommandContext& context, Site site, unsigned before, unsigned after);

// task_commands.cpp
Action showBacktrace, showLocals, showType, showAgents, showChannels, showQueues, showLocks,
    selectAgent;

} // namespace multimax::lab::monitor
