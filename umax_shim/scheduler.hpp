#pragma once

#include "umax_shim/process.hpp"
#include "umax_shim/settings.hpp"

#include <deque>
#include <map>

namespace multimax::umax {

// Places processes on CPUs, and time-slices them when there are more processes than CPUs.
class Scheduler {
public:
    struct Times {
        Clock idle = 0;
        Clock system = 0;
    };
    struct Snapshot {
        std::vector<Times> times;
        std::vector<ProcessId> ready;
    };

    Scheduler(hardware::Machine& machine, const Settings& costs);

    void makeReady(Process& process, Clock when);

    // Takes a process off its CPU, or out of the ready queue.
    void suspend(Process& process, Process::State state);

    // Ends the slices that are over, and gives free CPUs to ready processes.
    void dispatch();

    // When a slice will next be over, if any process is waiting for a CPU.
    std::optional<Clock> nextPreemption() const;

    Process* runningOn(unsigned cpu) const { return places_[cpu].process; }
    ns32000::Registers& registersOf(Process& process);

    // Spends a running process's time in the operating system.
    void charge(const Process& process, double microseconds);

    Clock idleClocks(unsigned cpu, Clock until) const;
    Clock systemClocks(unsigned cpu) const { return places_[cpu].system; }

    Snapshot save() const;
    void restore(const Snapshot& snapshot, std::map<ProcessId, Process>& processes);

private:
    using State = Process::State;

    struct Place : Times {
        Process* process = nullptr;
    };
    struct Preemption {
        Process* victim;
        Clock when;
    };

    std::optional<Preemption> firstPreemption() const;
    std::optional<unsigned> freeCpu(const Process& process) const;
    void place(Process& process, unsigned number);

    hardware::Machine& machine_;
    Settings costs_;
    std::vector<Place> places_;
    std::deque<Process*> ready_;
};

} // namespace multimax::umax
