// Follows the Joyce kernel from outside, through its symbols, at no cost in simulated time.
#pragma once

#include "lab/guests/joyce/image.hpp"
#include "lab/guests/runtime.hpp"

#include <unordered_map>

namespace multimax::lab {

using JoyceCounters = TaskCounters;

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

    Inspector(Computer& computer, const Runtime& runtime, const JoyceImage& image);

    // From now on it asks the machine to stop when the program starts, stops or deadlocks.
    void attach();

    // Add a listener before the program starts. It must outlive the run, or be removed.
    void listen(KernelListener* listener);
    void stopListening(KernelListener* listener) { std::erase(*listeners_, listener); }

    // Memory has been changed from outside, so a poll that has failed may yet succeed.
    void noteChange();

    void executed(const Executed& instruction) override;
    void resuming() override;
    void paused() override;

    // Records that have been popped stay here until another takes their place.
    const std::vector<Record>& records() const { return records_; }
    const Record* recordAtOrBelow(std::uint32_t address) const;

    // Null unless the agent has polled in vain since anything last happened.
    const Poller* stuckPoller(std::uint32_t agent) const;

    // Null unless one of this job's processes is on the CPU.
    const ProcessorState* processorOn(unsigned cpu) const;

    // The CPU on which each closed lock was taken, once there is a listener.
    const std::map<std::uint32_t, unsigned>& lockHolders() const { return lockHolders_; }

    TaskCounters counters;
    std::vector<WaitTimer> times; // by CPU; complete whenever the machine is not running
    std::optional<Clock> startedAt;
    std::optional<Clock> stoppedAt;
    bool deadlocked = false;

private:
    Wait waitOf(const ns32000::Cpu& cpu) const;
    KernelEvent describe(const Executed& instruction, KernelEvent::Kind kind,
                         const umax::Process& process) const;
    void takeIn(const KernelEvent& event, const Executed& instruction, ProcessorState& processor);
    void push(const Record& record);
    void pollFailed(const KernelEvent& event, ProcessorState& processor);
    void progress(ProcessorState& processor);
    void checkForDeadlock();

    Computer* computer_;
    const Runtime* runtime_;
    const JoyceImage* image_;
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
