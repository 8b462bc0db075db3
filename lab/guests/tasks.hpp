// The tasks, channels, queues and locks of a running program, at one moment. Each is known by its
// address, which another may have later; serial numbers count from 1 and are never used again.
#pragma once

#include "lab/guests/debug_info.hpp"

namespace multimax::lab {

struct TaskIdentity {
    std::uint64_t serial = 0;
    const Procedure* procedure = nullptr;
};

struct Task {
    enum class State : std::uint8_t {
        Running,
        Ready,
        Waiting, // on a channel
        Moving,  // in no queue
        Passive, // it has ended, but not all of those that it created have
        Dead,
    };

    std::uint32_t address = 0;
    std::uint64_t serial = 0;
    std::string name; // its procedure's
    std::uint32_t creator = 0;
    Site activatedAt = 0;
    unsigned depth = 0; // in the tree of creators
    State state = State::Moving;
    Site site = 0;             // of its present operation, or the one that it waits in
    unsigned cpu = 0;          // while running; the queue's number while ready
    std::uint32_t channel = 0; // while waiting
};

struct Waiters {
    std::string symbol;
    bool toOutput;
    std::vector<std::uint32_t> agents;
};

struct Channel {
    std::uint32_t address;
    std::uint64_t serial;
    std::string name; // the port's, in the statement that created it
    Site createdAt;
    bool dead;
    std::vector<Waiters> waiters; // of the queues that are not empty
};

// It may be half changed while its lock is closed.
struct ReadyQueue {
    std::uint32_t address;
    std::uint32_t length; // as the kernel keeps it, with the running task
    std::vector<std::uint32_t> agents;
    std::vector<unsigned> cpus{}; // that take their tasks from it
};

struct Lock {
    std::uint32_t address = 0;
    std::optional<unsigned> holder; // a CPU; none if it has just been opened
    std::vector<unsigned> waiters;
};

struct Communication {
    std::uint32_t sender = 0;
    std::uint32_t receiver = 0;
    std::string symbol{};              // empty if it is not known
    std::optional<Variable> message{}; // where its value still lies; none for a signal
};

struct QueueLength {
    std::size_t queue;
    std::uint32_t length;
};

} // namespace multimax::lab
