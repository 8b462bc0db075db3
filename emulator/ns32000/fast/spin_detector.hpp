#pragma once

#include "emulator/ns32000/core.hpp"

namespace multimax::ns32000 {

// Notices a CPU that is back in a state it has been in, with nothing disturbed in between. It
// will then go round the same loop, in the same time, until a line in its cache is written.
class SpinDetector {
public:
    struct Iteration {
        Clock clocks = 0;
        std::uint64_t instructions = 0;
        std::uint64_t hits = 0;
        bool ranAhead = false; // all of it, so nobody watches it and its reads are known
    };

    // Call after each in-order step. The state is noted at the 2nd, 4th, 8th... undisturbed one
    // (Brent's method), so that a loop of any length is found.
    bool isSpinning(const Core& cpu, bool justJumped) {
        if (cpu.disturbances != disturbances_) [[likely]] {
            disturbances_ = cpu.disturbances;
            steps_ = 0;
            return false;
        }
        // Only after a jump is the state of the prefetch queue known to be the same.
        if (!justJumped)
            return false;
        if (steps_ >= 2 && cpu.registers == noted_) {
            iteration_ = {cpu.clock - iteration_.clocks, cpu.instructions - iteration_.instructions,
                          cpu.hits - iteration_.hits};
            steps_ = 0;
            return true;
        }
        if (++steps_ >= 2 && (steps_ & (steps_ - 1)) == 0) {
            noted_ = cpu.registers;
            iteration_ = {cpu.clock, cpu.instructions, cpu.hits};
        }
        return false;
    }

    // For a loop that was found by running ahead.
    void found(Clock clocks, std::uint64_t instructions, std::uint64_t hits) {
        iteration_ = {clocks, instructions, hits, true};
        steps_ = 0;
    }

    // Once round the loop that has just been found.
    const Iteration& iteration() const { return iteration_; }

private:
    std::uint64_t disturbances_ = 0;
    std::uint64_t steps_ = 0;
    Registers noted_;
    Iteration iteration_; // until a loop is found, the totals when the state was noted
};

} // namespace multimax::ns32000
