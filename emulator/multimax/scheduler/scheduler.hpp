// The order in which CPUs and devices act: the exact loop, and the default one with its shortcuts.
#pragma once

#include "emulator/multimax/devices/device_map.hpp"
#include "emulator/multimax/observers.hpp"
#include "emulator/multimax/processor.hpp"
#include "emulator/multimax/scheduler/cpu_queue.hpp"

namespace multimax::hardware {

// Why a run ended.
struct Stop {
    enum class Reason : std::uint8_t {
        Limit,
        Stuck, // the limit was reached with every running CPU in a loop that nothing will end
        Trap,
        Halt,
        Requested,
    };
    Reason reason = Reason::Limit;
    unsigned cpu = 0;
    ns32000::Trap trap = ns32000::Trap::None;
    bool requested = false; // also beside a Trap or a Halt, which the caller must still handle
};

class Scheduler {
public:
    Scheduler(Observers& observers, DeviceMap& devices, bool exact)
        : observers_(observers), devices_(devices), exact_(exact) {}

    void add(Processor& processor) { processors_[cpuCount_++] = &processor; }

    // See Machine::run.
    Stop run(Clock limit, bool returnsUserTraps);
    void requestStop();
    void expectEventAt(Clock clock) {
        if (clock < clockOf(limit_))
            limit_ = timestampOf(clock);
    }

    // Of the instruction under way, or else of the last or the limit. It is all that a snapshot
    // needs.
    Timestamp now() const { return now_; }
    void restore(Timestamp now) { now_ = now; }

    // Brings each reader of a line that has run ahead or slept to the present, so that it has seen
    // the line as it was, and calls `visit` on it. Then `change` may write the line or take it
    // away.
    void disturb(CpuSet readers, std::uint32_t line, bool mayBeCode, auto visit, auto change) {
        CpuSet moved = 0;
        forEachCpu(readers, [&](unsigned number) {
            Processor& reader = *processors_[number];
            if (reader.cpu.disturb(line, mayBeCode, presentFor(number)))
                moved |= CpuSet{1} << number;
            visit(reader);
        });
        change();
        if (moved != 0)
            requeue(moved);
    }

private:
    ns32000::Present presentFor(unsigned cpu) const { return {clockOf(now_), cpu < cpuOf(now_)}; }
    void runUntil(Clock limit);
    void exactLoop();
    void defaultLoop();
    void requeue(CpuSet cpus);
    void trapOrHalt(Processor& processor, ns32000::Trap trap);
    void stopFor(Stop::Reason reason, unsigned cpu, ns32000::Trap trap = ns32000::Trap::None);

    CpuQueue queue_;
    Timestamp now_ = 0;
    Timestamp limit_ = 0;
    std::array<Processor*, mostCpus> processors_{};
    unsigned cpuCount_ = 0;
    Observers& observers_;
    DeviceMap& devices_;
    bool exact_;
    bool returnsUserTraps_ = false;
    Stop stop_;
};

} // namespace multimax::hardware
