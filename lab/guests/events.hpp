// What a language's kernel does, as the tools hear of it.
#pragma once

#include "emulator/ns32000/bus.hpp"
#include "lab/guests/debug_info.hpp"

namespace multimax::lab {

using ns32000::Clock;

// Tasks, channels and locks are known by address. `agent` is the task that runs on the CPU.
struct KernelEvent {
    enum class Kind : std::uint8_t {
        Activated = 1, // `agent` has activated `other`
        NewChannel,    // `agent` has created `object`
        Ended,         // `agent` has reached the end of its procedure
        Resumed,       // `other` is about to enter a ready queue
        Selected,      // `agent` now runs on this CPU, and will go on at `site`
        Left,          // the task that ran has blocked or ended
        Matched,       // `agent` communicates with the waiting `other` through the channel `object`
        SystemCommand,
        GuardFailed, // on the channel `object`
        PollFailed,  // `agent` goes to the back of its ready queue
        Started,
        Stopped,
        Locked,   // the lock `object`
        LockBusy, // an attempt at it has failed
        Unlocked,
    };

    Kind kind;
    unsigned cpu;
    Clock clock; // at the end of the instruction
    Site site;   // of the running task's operation
    std::uint32_t agent;
    std::uint32_t other;
    std::uint32_t object;
};

class KernelListener {
public:
    virtual ~KernelListener() = default;

    // In time order, and after the run-time has taken the event in.
    virtual void happened(const KernelEvent& event) = 0;
};

struct TaskCounters {
    std::uint64_t agents = 0;
    std::uint64_t channels = 0;
    std::uint64_t communications = 0;
    std::uint64_t failedPolls = 0;
};

} // namespace multimax::lab
