// Follows the Joyce kernel from outside, through its symbols, at no cost in simulated time.
#pragma once

#include "lab/computer.hpp"
#include "lab/joyce_image.hpp"
#include "lab/wait_timer.hpp"

#include <unordered_map>

namespace multimax::lab {

using ns32000::Clock;

struct JoyceCounters {
    std::uint64_t agents = 0;
    std::uint64_t channels = 0;
    std::uint64_t communications = 0;
    std::uint64_t failedPolls = 0;
};

// Something that the kernel has just done. Agents, channels and locks are known by address.
struct KernelEvent {
    enum class Kind : std::uint8_t {
        Activated = 1, // `agent` has activated `other`
        NewChannel,    // `agent` has created `object`
        Ended,         // `agent` has reached the end of its procedure
        Resumed,       // `other` is about to enter a ready queue
        Selected,      // `agent` now runs on this CPU
        Left,          // the agent that ran has blocked or ended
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
    Clock clock;        // at the end of the instruction
    std::uint32_t site; // the running agent's operation, as an offset into the P-code
    std::uint32_t agent;
    std::uint32_t other;
    std::uint32_t object;
};

class KernelListener {
public:
    virtual ~KernelListener() = default;

    // In time order, and after the inspector has taken the event in.
    virtual void happened(const KernelEvent& event) = 0;
};

// Can be copied, for a snapshot; only the original is attached to the machine.
class Inspector : public hardware::Observer {
public:
    // A record on the program stack. Sites are offsets into the P-code.
    struct Record {
        std::uint32_t address;                  // of its first byte
        std::uint32_t site;                     // of the statement that activated it
        std::optional<std::uint32_t> procedure; // none for a channel
        std::uint64_t serial;                   // counts agents, or channels, from 1
    };
    struct Guard {
        std::uint32_t site;
        std::uint32_t channel;
        bool condition;
    };
    struct Poller {
        std::uint64_t epoch = 0;
        bool stuck = false;
        std::uint32_t site = 0;
        std::vector<Guard> guards; // as last examined, once stuck
    };
    // What one Joyce processor is doing.
    struct ProcessorState {
        std::uint32_t runningAgent = 0; // these two are kept only once there is a listener
        std::uint32_t awaitedLock = 0;
        std::vector<Guard> guards; // of the polling round under way
    };

    Inspector(Computer& computer, const umax::Job& job, const JoyceImage& image);

    // From now on it asks the machine to stop when the program starts, stops or deadlocks.
    void attach();

    // Add a listener before the program starts. It must outlive the run, or be removed.
    void listen(KernelListener* listener);
    void stopListening(KernelListener* listener) { std::erase(*listeners_, listener); }

    void executed(const Executed& instruction) override;
    void resuming() override;
    void paused() override;

    // Records that have been popped stay here until another takes their place.
    const std::vector<Record>& records() const { return records_; }

    // Null unless the agent has polled in vain since anything last happened.
    const Poller* stuckPoller(std::uint32_t agent) const;

    // Null unless one of this job's processes is on the CPU.
    const ProcessorState* processorOn(unsigned cpu) const;

    // The CPU on which each closed lock was taken, once there is a listener.
    const std::map<std::uint32_t, unsigned>& lockHolders() const { return lockHolders_; }

    JoyceCounters counters;
    std::vector<WaitTimer> times; // by CPU; complete whenever the machine is not running
    std::optional<Clock> startedAt;
    std::optional<Clock> stoppedAt;
    bool deadlocked = false;

private:
    const umax::Process* processOn(unsigned cpu) const;
    Wait waitOf(const ns32000::Cpu& cpu) const;
    KernelEvent describe(const Executed& instruction, KernelEvent::Kind kind) const;
    void takeIn(const KernelEvent& event, const Executed& instruction, ProcessorState& processor);
    void push(const Record& record);
    void pollFailed(const KernelEvent& event, ProcessorState& processor);
    void progress(ProcessorState& processor);
    void checkForDeadlock();

    Computer* computer_;
    const umax::Job* job_;
    const JoyceImage* image_;
    std::uint32_t agentStateBytes_;
    // Shared by copies, so that going back to a snapshot keeps today's listeners.
    std::shared_ptr<std::vector<KernelListener*>> listeners_;

    std::vector<Record> records_;
    std::vector<ProcessorState> processors_; // by process, from the master on
    std::map<std::uint32_t, unsigned> lockHolders_;

    // A guard has no side effects, so a poll that has failed will fail again unless something
    // happens. An epoch is a time in which nothing does.
    std::uint64_t epoch_ = 1;
    std::uint64_t activeAgents_ = 0;
    std::uint64_t runnableAgents_ = 0;
    std::uint64_t stuckPollers_ = 0;
    std::unordered_map<std::uint32_t, Poller> pollers_;
};

} // namespace multimax::lab
