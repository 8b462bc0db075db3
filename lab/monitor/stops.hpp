// Where a debugged run is asked to stop, and why it did.
#pragma once

#include "emulator/multimax/observer.hpp"
#include "lab/guests/events.hpp"

#include <compare>

namespace multimax::lab {

using BusTransaction = hardware::Observer::Transaction;

// A point between two instructions of a run.
struct Moment {
    std::uint64_t steps = 0; // the instructions before it, on all CPUs
    Clock clock = 0;

    // NOLINTNEXTLINE(modernize-use-nullptr): the check mistakes the implicit comparison with 0
    auto operator<=>(const Moment&) const = default;
};

struct Breakpoint {
    enum class Kind : std::uint8_t {
        Line,    // a CPU is about to begin one of the `sites`
        Address, // a CPU is about to execute the instruction at `address`
        Time,
        Watch, // one of the words from `address` on has changed
    };

    Kind kind = Kind::Address;
    unsigned id = 0;
    bool enabled = true;
    std::uint32_t file = 0; // an index into the program's files
    std::uint32_t line = 0;
    std::vector<std::uint32_t> sites{};
    std::uint32_t address = 0;
    std::vector<hardware::PhysicalAddress> words{}; // that are watched
    double microseconds = 0;                        // from the program's start
};

// A step. Breakpoints, failures and the program's end cut it short.
struct Goal {
    enum class Unit : std::uint8_t {
        None,
        Instruction,   // one has been executed
        Return,        // the CPU is at `address`, with its stack no deeper than `stack`
        Operation,     // a task is about to begin an interpreted operation
        Line,          // a CPU is about to begin a line, in any language
        Transaction,   // an instruction has used the bus
        Communication, // two agents have been matched
        ProgramStart,
    };

    Unit unit = Unit::None;
    std::optional<unsigned> cpu{}; // none for any
    std::uint32_t agent = 0;       // for operations and lines; 0 for any
    std::uint32_t address = 0;
    std::uint32_t stack = 0;
};

struct DebugStop {
    // Where two apply, the later one is given.
    enum class Reason : std::uint8_t {
        Slice,        // the time allowed is up; the goal still stands
        Interrupted,  // by the caller, or by a file that has no input yet
        Arrived,      // at the goal, or the time asked for
        AgentBegan,   // the agent that was stepped back has no earlier step
        AgentEnded,   // or no later one
        ProgramStart, // going back pauses here, before it goes into the start-up
        Beginning,    // there is nothing earlier
        Breakpoint,
        Failure,  // the failing agent or process is still there
        Deadlock, // of agents, or of processes that all spin
        Ended,    // the job has its outcome
    };
    struct Hit {
        unsigned id;
        std::uint32_t before = 0; // a watched word's values
        std::uint32_t after = 0;
        std::uint32_t address = 0;
    };

    Reason reason = Reason::Slice;
    Moment moment{};
    std::optional<unsigned> cpu{}; // that caused it
    std::uint32_t instruction = 0; // the address of the one that caused it
    bool goalReached = false;      // whatever the reason
    std::vector<Hit> hits{};
    std::vector<BusTransaction> transactions{}; // of that instruction
    std::optional<KernelEvent> event{};         // likewise
};

} // namespace multimax::lab
