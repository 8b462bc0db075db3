// What a debugged program's CPUs, agents, channels and code look like at the present moment.
#pragma once

#include "lab/guests/variables.hpp"
#include "lab/monitor/debugger.hpp"

namespace multimax::lab {

using AgentView = Task;
using ChannelView = Channel;
using LockView = Lock;

struct CpuView {
    enum class Activity : std::uint8_t {
        Free,    // no process is on it
        Running, // an agent, or an assembly program
        Kernel,
        AwaitingLock,
        Idle,
    };

    unsigned number = 0;
    Activity activity = Activity::Free;
    umax::ProcessId process = 0;
    std::uint32_t pc = 0;
    std::uint32_t agent = 0;
    std::optional<SourceLine> line{}; // of its task, or of its PC in machine code
    std::uint32_t awaitedLock = 0;
};

struct CodeLine {
    std::uint32_t address;
    std::uint32_t length;
    std::string text;
    bool isCall = false;
};

std::vector<CpuView> cpusOf(const Debugger& debugger);

// The tree in preorder: each agent is followed by its subagents. These three are empty for an
// assembly program, and once the master has gone.
std::vector<AgentView> agentsOf(const Debugger& debugger);
std::vector<ChannelView> channelsOf(const Debugger& debugger);
std::vector<LockView> locksOf(const Debugger& debugger); // those held or waited for

// For a task, given by its address, or for none. Memory is as the CPU's process sees it.
Scope scopeOf(const Debugger& debugger, std::uint32_t task, unsigned cpu = 0);

// Null if the language has no variables. Good until the machine runs.
std::unique_ptr<Variables> variablesOf(const Debugger& debugger, std::uint32_t task);

// Stops short where nothing is mapped.
std::vector<std::uint8_t> bytesAt(const Debugger& debugger, unsigned cpu, std::uint32_t address,
                                  std::uint32_t count);

// None where nothing is mapped. A byte that starts no instruction is given as data. Addresses
// are shown by their labels, and so is an immediate that seems to be one.
std::optional<CodeLine> instructionAt(const Debugger& debugger, unsigned cpu,
                                      std::uint32_t address);

// What lies at an address, in the language's terms or by its symbol; empty if nothing is known.
std::string nameOfAddress(const Debugger& debugger, std::uint32_t address);

// Where the CPU's process sees a physical address.
std::optional<std::uint32_t> virtualAddressOf(const Debugger& debugger, unsigned cpu,
                                              hardware::PhysicalAddress address);

// The message of the run-time failure that the kernel has recorded, if it has.
std::optional<std::string> failureMessage(const Debugger& debugger);

} // namespace multimax::lab
