// Checks, from outside, what must always hold in the Joyce kernel.
#pragma once

#include "lab/run.hpp"

#include <set>

namespace multimax::testing {

// In the order in which the kernel may take them.
enum class LockKind : std::uint8_t { Stack, Channel, ReadyQueue, System };

class Invariants : public lab::KernelListener {
public:
    explicit Invariants(lab::Run& run) : run_(run), cpus_(run.machine().cpuCount()) {
        run.job.inspector()->listen(this);
    }

    void happened(const lab::KernelEvent& event) override {
        using Kind = lab::KernelEvent::Kind;
        Cpu& cpu = cpus_[event.cpu];
        switch (event.kind) {
        case Kind::Locked: return locked(event, cpu);
        case Kind::LockBusy: cpu.awaited = event.object; return;
        case Kind::Unlocked: return unlocked(event.object, cpu);
        case Kind::Selected:
            cpu.countedIn = cpu.held.empty() ? cpu.awaited : cpu.held.back();
            return;
        case Kind::Left: cpu.countedIn = 0; return;
        case Kind::PollFailed: cpu.reentering = true; return;
        case Kind::Stopped: return stopped();
        default: return;
        }
    }

    std::set<std::string> broken;
    unsigned audits = 0;
    bool sawStop = false;

    // For each kind of lock, the addresses just after the instructions that took one.
    std::map<LockKind, std::set<std::uint32_t>> lockSites;

private:
    struct Cpu {
        std::vector<std::uint32_t> held;
        std::uint32_t awaited = 0;
        std::uint32_t countedIn = 0; // the lock of the queue whose length counts the running agent
        bool reentering = false;
    };

    static constexpr unsigned unlocksPerAudit = 29;

    void require(bool holds, const char* invariant) {
        if (!holds)
            broken.insert(invariant);
    }

    LockKind kindOf(std::uint32_t lock) const {
        return lock == stackLock_          ? LockKind::Stack
               : lock == systemLock_       ? LockKind::System
               : lock < image_.codeAddress ? LockKind::ReadyQueue
                                           : LockKind::Channel;
    }

    void locked(const lab::KernelEvent& event, Cpu& cpu) {
        const LockKind kind = kindOf(event.object);
        require(cpu.held.empty() || kindOf(cpu.held.back()) < kind, "lock order");
        for (const Cpu& other : cpus_)
            require(std::ranges::count(other.held, event.object) == 0, "mutual exclusion");
        cpu.held.push_back(event.object);
        cpu.awaited = 0;
        if (std::exchange(cpu.reentering, false))
            cpu.countedIn = 0;
        lockSites[kind].insert(run_.machine().cpu(event.cpu).registers.r[ns32000::Pc]);
    }

    void unlocked(std::uint32_t lock, Cpu& cpu) {
        require(std::erase(cpu.held, lock) == 1, "mutual exclusion");
        cpu.awaited = 0;
        if (++unlocks_ % unlocksPerAudit == 0)
            audit();
    }

    // Nobody is at its lock, so what it guards must be in order.
    bool atRest(std::uint32_t lock) const {
        return std::ranges::none_of(cpus_, [&](const Cpu& cpu) {
            return cpu.awaited == lock || std::ranges::count(cpu.held, lock) != 0;
        });
    }

    void audit() {
        const std::optional<lab::KernelView> kernel = run_.job.kernel();
        if (!kernel)
            return;
        ++audits;
        std::set<std::uint32_t> queued;
        const auto note = [&](const std::vector<std::uint32_t>& agents) {
            for (const std::uint32_t agent : agents) {
                require(queued.insert(agent).second, "an agent is in one queue at most");
                const auto* record = kernel->recordContaining(agent);
                require(record != nullptr && kernel->agentOf(*record) == agent &&
                            kernel->phaseOf(*record) == lab::KernelView::Phase::Active,
                        "only active agents are queued");
            }
        };
        for (const lab::KernelView::ReadyQueue& queue : kernel->readyQueues()) {
            const std::uint32_t lock = queue.address + queueLock_;
            if (!atRest(lock))
                continue;
            const std::size_t running = std::ranges::count(cpus_, lock, &Cpu::countedIn);
            require(queue.length == queue.agents.size() + running, "queue lengths");
            note(queue.agents);
        }
        for (const lab::KernelView::Record& record : kernel->records())
            if (!record.procedure && atRest(record.address + channelLock_))
                for (const lab::KernelView::Waiters& waiters : kernel->waiters(record.address))
                    note(waiters.agents);
    }

    void stopped() {
        sawStop = true;
        const std::optional<lab::KernelView> kernel = run_.job.kernel();
        require(kernel && kernel->variable("stack_top") == kernel->variable("stack_bottom"),
                "the stack is empty at the end");
        audit();
    }

    lab::Run& run_;
    const lab::JoyceImage& image_ = *run_.job.image();
    std::uint32_t stackLock_ = image_.symbol("stack_lock");
    std::uint32_t systemLock_ = image_.symbol("system_lock");
    std::uint32_t queueLock_ = image_.symbol("queue_lock");
    std::uint32_t channelLock_ = image_.symbol("channel_lock");
    std::vector<Cpu> cpus_;
    unsigned unlocks_ = 0;
};

} // namespace multimax::testing
