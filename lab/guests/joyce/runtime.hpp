#pragma once

#include "lab/guests/joyce/kernel_view.hpp"
#include "lab/guests/runtime.hpp"
#include "lab/job_request.hpp"

namespace multimax::lab {

// The kernel's master and processors, with a program after them in memory.
class JoyceRuntime : public Runtime {
public:
    JoyceRuntime(Computer& computer, const std::shared_ptr<umax::ProcessGroup>& processes,
                 const JobRequest& request, const JoyceDebugInfo& info);
    ~JoyceRuntime() override;

    void update() override;
    Snapshot save() const override;
    void restore(const Snapshot& snapshot) override;
    void noteChange() override { inspector.noteChange(); }
    void listen(KernelListener* listener) override { inspector.listen(listener); }
    void stopListening(KernelListener* listener) override { inspector.stopListening(listener); }

    Span span() const override { return {inspector.startedAt, inspector.stoppedAt}; }
    TaskCounters counters() const override { return inspector.counters; }
    WaitTimes waitsOn(unsigned cpu) const override { return inspector.times[cpu]; }
    std::uint32_t reservedBytes() const override { return reservedBytes_; }
    std::optional<unsigned> processorOf(const umax::Process& process) const override;

    bool isReadable() const override { return kernel().has_value(); }
    std::vector<Task> tasks() const override;
    std::vector<Channel> channels() const override;
    std::vector<ReadyQueue> readyQueues() const override;
    std::vector<Lock> locks() const override;
    std::uint32_t lockAwaitedBy(unsigned cpu) const override;
    std::optional<TaskIdentity> taskAt(std::uint32_t address) const override;
    std::optional<Channel> channelAt(std::uint32_t address) const override;
    Communication communicationOf(const KernelEvent& match) const override;
    std::optional<QueueLength> queueLeftBy(const KernelEvent& unlock) const override;
    std::size_t queueCount() const override { return image.abi.singleQueue != 0 ? 1 : processors_; }

    Place placeOf(std::uint32_t address) const override;
    std::uint64_t placeKey(std::uint32_t address) const override;
    std::string_view regionOf(std::uint32_t address) const override;

    std::optional<Finding> failure() const override;
    std::vector<Finding> deadlock() const override;
    std::vector<Finding> explainExit() const override { return failure_; }

    // None once the master has gone. Good until the machine runs.
    std::optional<KernelView> kernel() const;

    const JoyceImage image;
    Inspector inspector;

private:
    const JoyceDebugInfo& info_;
    unsigned processors_;
    std::uint32_t reservedBytes_;
    std::vector<Finding> failure_; // read at the stop, while the records are still there
};

} // namespace multimax::lab
