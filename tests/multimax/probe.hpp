#pragma once

#include "tests/multimax/rig.hpp"

namespace multimax::hardware {

using testing::Rig;
using testing::smallMachine;

inline constexpr std::uint32_t word = 0x8200;

// A clock is as long as a bus cycle, and the card's share of a miss is three of them.
inline Settings inStep(unsigned cpus) {
    Settings settings = smallMachine(cpus);
    settings.megahertz = 12.5;
    settings.missLogicNs = 240;
    return settings;
}

// Makes single accesses on an idle bus, from code that is already in the caches.
class Probe : public Rig {
public:
    explicit Probe(const Settings& settings, std::unique_ptr<const Coherence> protocol = nullptr)
        : Rig(settings, R"(
start:  wait; .balign 4
load:   movd 0(r0), r1; wait; .balign 4
store:  movd r1, 0(r0); wait; .balign 4
lock:   sbitib 0, 0(r0); wait; .balign 4
burst:  .rept 4; movd r1, 0(r0); .endr; wait
)",
              {}, std::move(protocol)) {
        finish();
        for (unsigned cpu = 0; cpu < settings.cpus; ++cpu)
            for (const char* routine : {"load", "store", "lock", "burst"})
                call(cpu, routine, 0x4800);
    }

    void start(unsigned number, const std::string& routine, std::uint32_t at,
               std::uint32_t value = 0) {
        ns32000::Cpu& cpu = machine.cpu(number);
        ns32000::Registers registers;
        registers.r[0] = at;
        registers.r[1] = value;
        registers.r[ns32000::Pc] = address(routine);
        cpu.resume(registers);
        cpu.clock = started_ = machine.now() + 1000;
    }

    Clock elapsed() { return finish() - started_; }

    Clock call(unsigned cpu, const std::string& routine, std::uint32_t at,
               std::uint32_t value = 0) {
        start(cpu, routine, at, value);
        return elapsed();
    }

    // The reads that a load puts on the bus.
    std::uint64_t reads(unsigned cpu, std::uint32_t at) {
        const std::uint64_t before = machine.bus.counters.reads;
        call(cpu, "load", at);
        return machine.bus.counters.reads - before;
    }

    std::uint32_t loaded(unsigned cpu) { return machine.cpu(cpu).registers.r[1]; }
    const ProcessorCounters& counters(unsigned cpu) { return machine.processor(cpu).counters; }

private:
    Clock started_ = 0;
};

} // namespace multimax::hardware
