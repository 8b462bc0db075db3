// The order in which CPUs act, written for reading. The scheduler uses the quicker CpuQueue, and
// the tests hold that to this.
#pragma once

#include "emulator/multimax/scheduler/timestamp.hpp"

#include <algorithm>
#include <vector>

namespace multimax::hardware {

// The timestamp of each CPU's next instruction. The least goes first.
class ReferenceQueue {
public:
    void enter(std::size_t cpu, Timestamp timestamp) {
        next_[cpu] = std::min(next_[cpu], timestamp);
    }
    void withdraw(std::size_t cpu) { next_[cpu] = never; }
    Timestamp first() const { return std::ranges::min(next_); }

private:
    std::vector<Timestamp> next_ = std::vector<Timestamp>(mostCpus, never);
};

} // namespace multimax::hardware
