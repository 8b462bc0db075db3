#include "umax_shim/scheduler.hpp"

namespace multimax::umax {

Scheduler::Scheduler(hardware::Machine& machine, const Settings& costs)
    : machine_(machine), costs_(costs), places_(machine.cpuCount()) {}

void Scheduler::makeReady(Process& process, Clock when) {
    process.state = State::Ready;
    process.since = when;
    ready_.push_back(&process);
}

void Scheduler::suspend(Process& process, State state) {
    if (process.state == State::Running) {
        ns32000::Cpu& cpu = machine_.cpu(process.cpu);
        process.registers = cpu.registers;
        process.since = cpu.clock;
        cpu.halted = true;
        places_[process.cpu].process = nullptr;
    } else {
        std::erase(ready_, &process);
        process.since = std::max(process.since, machine_.now());
    }
    process.state = state;
}

// A job's first process takes the last free CPU and its children the first, so that the nth child
// runs on CPU n.
std::optional<unsigned> Scheduler::freeCpu(const Process& process) const {
    const unsigned count = process.job->cpus;
    for (unsigned n = 0; n < count; ++n) {
        const unsigned cpu =
            process.job->firstCpu + (process.id == process.job->firstProcess ? count - 1 - n : n);
        if (places_[cpu].process == nullptr)
            return cpu;
    }
    return std::nullopt;
}

void Scheduler::place(Process& process, unsigned number) {
    ns32000::Cpu& cpu = machine_.cpu(number);
    const Clock start = std::max({cpu.clock, process.since, machine_.now()});
    places_[number].idle += start - cpu.clock;
    places_[number].process = &process;
    cpu.clock = start;
    cpu.writeMmu(ns32000::MmuRegister::Ptb1, process.space.pageTable());
    cpu.resume(process.registers);
    process.state = State::Running;
    process.cpu = number;
    charge(process, costs_.contextSwitch);
    process.since = cpu.clock;
}

// The process that has run longest gives way once it has had a slice while another waited.
std::optional<Scheduler::Preemption> Scheduler::firstPreemption() const {
    if (ready_.empty())
        return std::nullopt;
    const Process& waiting = *ready_.front();
    Process* victim = nullptr;
    for (const Place& place : std::span(places_).subspan(waiting.job->firstCpu, waiting.job->cpus))
        if (place.process != nullptr && (victim == nullptr || place.process->since < victim->since))
            victim = place.process;
    if (victim == nullptr)
        return std::nullopt;
    const Clock slice = machine_.time.clocksIn(costs_.timeSlice);
    return Preemption{victim, std::max(victim->since, waiting.since) + slice};
}

std::optional<Clock> Scheduler::nextPreemption() const {
    const std::optional<Preemption> first = firstPreemption();
    return first ? std::optional(first->when) : std::nullopt;
}

void Scheduler::dispatch() {
    for (;;) {
        std::erase_if(ready_, [&](Process* process) {
            const std::optional<unsigned> cpu = freeCpu(*process);
            if (cpu)
                place(*process, *cpu);
            return cpu.has_value();
        });
        const std::optional<Preemption> first = firstPreemption();
        if (!first || first->when > machine_.now())
            return;
        suspend(*first->victim, State::Ready);
        ready_.push_back(first->victim);
    }
}

ns32000::Registers& Scheduler::registersOf(Process& process) {
    return process.state == State::Running ? machine_.cpu(process.cpu).registers
                                           : process.registers;
}

void Scheduler::charge(const Process& process, double microseconds) {
    const Clock clocks = machine_.time.clocksIn(microseconds);
    if (process.state != State::Running)
        return;
    machine_.cpu(process.cpu).clock += clocks;
    places_[process.cpu].system += clocks;
}

Scheduler::Snapshot Scheduler::save() const {
    Snapshot snapshot{{places_.begin(), places_.end()}, {}};
    for (const Process* process : ready_)
        snapshot.ready.push_back(process->id);
    return snapshot;
}

void Scheduler::restore(const Snapshot& snapshot, std::map<ProcessId, Process>& processes) {
    for (std::size_t cpu = 0; cpu < places_.size(); ++cpu)
        places_[cpu] = {snapshot.times[cpu], nullptr};
    for (auto& [id, process] : processes)
        if (process.state == State::Running)
            places_[process.cpu].process = &process;
    ready_.clear();
    for (const ProcessId id : snapshot.ready)
        ready_.push_back(&processes.at(id));
}

Clock Scheduler::idleClocks(unsigned cpu, Clock until) const {
    const Clock last = machine_.cpu(cpu).clock;
    const bool stillIdle = places_[cpu].process == nullptr && until > last;
    return places_[cpu].idle + (stillIdle ? until - last : 0);
}

} // namespace multimax::umax
