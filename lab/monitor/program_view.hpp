// What a debugged program's CPUs, agents, channels and code look like at the present moment.
#pragma once

#include "lab/monitor/debugger.hpp"

namespace multimax::lab {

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
    std::optional<joyce::LineEntry> line{}; // the agent's
    std::uint32_t awaitedLock = 0;
};

struct AgentView {
    enum class State : std::uint8_t {
        Running,
        Ready,
        Waiting, // on a channel
        Moving,  // the kernel has it between two queues
        Passive, // it has ended, but not all of its subagents have
        Dead,
    };

    std::uint32_t address = 0;
    std::uint64_t serial = 0; // counts activations from 1
    std::string name;
    std::uint32_t creator = 0;
    std::uint32_t activatedAt = 0; // a site
    unsigned depth = 0;            // in the tree
    State state = State::Moving;
    std::uint32_t site = 0;    // of its present operation, or the one that it waits in
    unsigned cpu = 0;          // while running; the queue's number while ready
    std::uint32_t channel = 0; // while waiting
};

struct ChannelView {
    std::uint32_t address;
    std::uint64_t serial;
    std::string name; // the port's, in the statement that created it
    std::uint32_t createdAt;
    bool dead;
    std::vector<KernelView::Waiters> waiters;
};

struct LockView {
    std::uint32_t address = 0;
    std::optional<unsigned> holder; // none if it has just been opened
    std::vector<unsigned> waiters;  // CPUs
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

// Stops short where nothing is mapped.
std::vector<std::uint8_t> bytesAt(const Debugger& debugger, unsigned cpu, std::uint32_t address,
                                  std::uint32_t count);

// None where nothing is mapped. A byte that starts no instruction is given as data.
std::optional<CodeLine> instructionAt(const Debugger& debugger, unsigned cpu,
                                      std::uint32_t address);

// What lies at an address, in Joyce's terms or by its symbol; empty if nothing is known.
std::string nameOfAddress(const Debugger& debugger, std::uint32_t address);

// Where the CPU's process sees a physical address.
std::optional<std::uint32_t> virtualAddressOf(const Debugger& debugger, unsigned cpu,
                                              hardware::PhysicalAddress address);

// The message of the run-time failure that the kernel has recorded, if it has.
std::optional<std::string> failureMessage(const Debugger& debugger);

} // namespace multimax::lab
