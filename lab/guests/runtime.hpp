// A loaded program as the host sees it from outside, at no cost in simulated time.
#pragma once

#include "lab/computer.hpp"
#include "lab/guests/code_roles.hpp"
#include "lab/guests/events.hpp"
#include "lab/guests/finding.hpp"
#include "lab/guests/language.hpp"
#include "lab/guests/place.hpp"
#include "lab/guests/tasks.hpp"
#include "lab/guests/wait_timer.hpp"

#include <any>

namespace multimax::lab {

// The defaults are those of a program with no kernel, and so with no tasks, channels or queues.
class Runtime {
public:
    // What `program_us` measures, as far as it has come.
    struct Span {
        std::optional<Clock> start;
        std::optional<Clock> stop; // none if it lasts as long as the processes do
    };
    struct Snapshot {
        std::any state;
        std::size_t hostBytes = 0;
    };

    Runtime(Computer& computer, const umax::ProcessGroup& job, const DebugInfo& info)
        : program(info), computer_(computer), job_(job) {}
    Runtime(const Runtime&) = delete;
    Runtime& operator=(const Runtime&) = delete;
    virtual ~Runtime() = default;

    // Following the run. The job calls update() whenever the machine has paused.

    virtual void update() {}
    virtual Snapshot save() const { return {}; }
    virtual void restore(const Snapshot& /*snapshot*/) {}

    // A debugger has changed a register or memory, so what seemed stuck may be so no more.
    virtual void noteChange() {}

    // Add a listener before the program starts. It must outlive the run, or be removed.
    virtual void listen(KernelListener* /*listener*/) {}
    virtual void stopListening(KernelListener* /*listener*/) {}

    virtual Span span() const = 0;
    virtual TaskCounters counters() const { return {}; }
    virtual WaitTimes waitsOn(unsigned /*cpu*/) const { return {}; }

    // Of the memory that the request offered, what it will take.
    virtual std::uint32_t reservedBytes() const { return 0; }

    // Its processes and code.

    // Null unless one of this job's processes is on the CPU.
    const umax::Process* processOn(unsigned cpu) const {
        const umax::Process* process = computer_.system.scheduler().runningOn(cpu);
        return process != nullptr && process->job.get() == &job_ ? process : nullptr;
    }

    // Which of the program's `-p` processors a running process is, if any.
    virtual std::optional<unsigned> processorOf(const umax::Process& process) const = 0;

    const CodeRoles& code() const { return code_; }

    // What exists. All of it is empty once the kernel's memory has gone, as isReadable() tells.

    virtual bool isReadable() const { return !job_.finished(); }

    // Creators come first. Only a tool that follows every step knows which are running, and where.
    virtual std::vector<Task> tasks() const { return {}; }
    virtual std::vector<Channel> channels() const { return {}; }
    virtual std::vector<ReadyQueue> readyQueues() const { return {}; }
    virtual std::vector<Lock> locks() const { return {}; } // held or awaited; needs a listener
    virtual std::uint32_t lockAwaitedBy(unsigned /*cpu*/) const { return 0; }

    // These are quick enough to ask at every event.
    virtual std::optional<TaskIdentity> taskAt(std::uint32_t /*address*/) const { return {}; }
    virtual std::optional<Channel> channelAt(std::uint32_t /*address*/) const { return {}; }
    virtual Communication communicationOf(const KernelEvent& /*match*/) const { return {}; }
    virtual std::optional<QueueLength> queueLeftBy(const KernelEvent& /*unlock*/) const {
        return {};
    }
    virtual std::size_t queueCount() const { return 0; } // once every processor is up

    // What is at an address.

    virtual Place placeOf(std::uint32_t address) const = 0;

    // Two addresses with one key have one place, now and later. See PlaceCache.
    virtual std::uint64_t placeKey(std::uint32_t address) const { return address; }

    // The broad part of memory in which it lies, as in "ready queues"; or empty.
    virtual std::string_view regionOf(std::uint32_t /*address*/) const { return {}; }

    // Why it has failed or is stuck.

    // The failure that the kernel has met and is about to report.
    virtual std::optional<Finding> failure() const { return {}; }

    // Empty unless no task can ever go on.
    virtual std::vector<Finding> deadlock() const { return {}; }

    // For a job that has ended with a status other than 0.
    virtual std::vector<Finding> explainExit() const = 0;

    const DebugInfo& program;

protected:
    Computer& computer_;
    const umax::ProcessGroup& job_;
    CodeRoles code_;
};

} // namespace multimax::lab
