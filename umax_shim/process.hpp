#pragma once

#include "support/executable.hpp"
#include "umax_shim/address_space.hpp"
#include "umax_shim/files.hpp"

namespace multimax::umax {

using ns32000::Clock;
using ProcessId = std::uint32_t;

struct JobProgress {
    unsigned processesCreated = 0;
    unsigned liveProcesses = 0;
    Clock endedAt = 0;
    std::uint32_t status = 0;  // of its first process, as wait() gives it
    unsigned hostFailures = 0; // calls that the host has failed on its three standard files

    bool finished() const { return liveProcesses == 0; }
};

// A program that the host has started, with all the processes that it forks.
struct ProcessGroup : JobProgress {
    std::string name;
    Executable executable;
    Environment environment;
    unsigned cpus = 0; // it may use this many, from `firstCpu` on
    unsigned firstCpu = 0;

    ProcessId firstProcess = 0;
    Clock startedAt = 0;
};

using Job = ProcessGroup; // its name in the first release

struct SignalState {
    struct Action {
        std::uint32_t handler = signals::defaultAction;
        std::uint32_t mask = 0;
        std::uint32_t onStack = 0;
    };

    std::array<Action, signals::count> actions{};
    std::uint32_t blocked = 0;
    std::uint32_t pending = 0;
    VirtualAddress stack = 0;
    std::uint32_t onStack = 0;
};

struct Process {
    enum class State : std::uint8_t { Ready, Running, Waiting, Ended };

    explicit Process(const AddressSpace& pages) : space(pages) {}

    ProcessId id = 0;
    unsigned numberInJob = 0;
    ProcessId parent = 0; // 0 if it has none
    std::shared_ptr<ProcessGroup> job;

    State state = State::Ready;
    Clock since = 0;              // when it entered that state, which may still lie ahead
    unsigned cpu = 0;             // while running
    ns32000::Registers registers; // while not
    std::uint32_t status = 0;     // once ended
    bool waitsToRead = false;     // while waiting: for a file, and not for a child

    AddressSpace space; // released once it has ended
    VirtualAddress firstBreak = 0;
    VirtualAddress programBreak = 0;
    std::array<std::shared_ptr<File>, 20> files;
    SignalState signals;
};

} // namespace multimax::umax
