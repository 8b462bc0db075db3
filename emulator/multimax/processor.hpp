#pragma once

#include "emulator/multimax/memory/cache.hpp"
#include "emulator/multimax/memory/write_buffer.hpp"
#include "emulator/ns32000/fast/fast_cpu.hpp"

#include <memory>
#include <random>

namespace multimax::hardware {

struct Backplane;

struct ProcessorCounters {
    std::uint64_t misses = 0;
    std::uint64_t invalidations = 0; // lines lost to another CPU's write
    Clock memoryClocks = 0;          // wait states that an idle bus would cause as well
    Clock busWaitClocks = 0;         // wait states due to other transactions
};

// All that can change in a processor outside its CPU.
struct ProcessorState {
    Cache cache;
    ProcessorCounters counters;
    WriteBuffer writeBuffer;
    std::minstd_rand random; // for the delays of RunOptions::seed
};

// One CPU with its cache and its write buffer.
class alignas(64) Processor final : private ns32000::Watcher, public ProcessorState {
public:
    struct Snapshot {
        ProcessorState state;
        ns32000::Cpu::Snapshot cpu;
    };

    Processor(Backplane& backplane, unsigned index);

    Snapshot save() const { return {*this, cpu.save()}; }
    void restore(const Snapshot& snapshot);

    const unsigned number;

private:
    bool watches(ns32000::VirtualAddress address) const override;
    ns32000::Trap stepWatched(std::uint64_t times) override;

    Backplane& backplane_;
    std::unique_ptr<ns32000::Bus> controller_;

public:
    ns32000::FastCpu cpu; // last, as it is made from the others
};

} // namespace multimax::hardware
