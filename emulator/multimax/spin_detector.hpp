#pragma once

#include "emulator/ns32000/cpu.hpp"

namespace multimax::hardware {

// Notices a CPU that is back in a state it has been in, with nothing disturbed in between. It
// will then go round the same loop, in the same time, until its cache loses a line.
class SpinDetector {
public:
    struct Lap {
        ns32000::Clock clocks = 0;
        std::uint64_t instructions = 0;
        std::uint64_t hits = 0;
        bool ranAhead = false; // all of it, so nobody watches it and its reads are known
    };

    // Call after each of the CPU's turns. The state is noted at the 2nd, 4th, 8th... undisturbed
    // one, so that a loop of any length is found.
    bool isSpinning(const ns32000::Cpu& cpu) {
        if (cpu.disturbances != disturbances_) [[likely]] {
            disturbances_ = cpu.disturbances;
            turns_ = 0;
            return false;
        }
        // Only states just after a jump are compared: the queue is then known to be empty.
        if (!cpu.queueEmpty())
            return false;
        if (turns_ >= 2 && cpu.registers == noted_) {
            lap_ = {cpu.clock - lap_.clocks, cpu.instructions - lap_.instructions,
                    cpu.hits - lap_.hits};
            turns_ = 0;
            return true;
        }
        if (++turns_ >= 2 && (turns_ & (turns_ - 1)) == 0) {
            noted_ = cpu.registers;
            lap_ = {cpu.clock, cpu.instructions, cpu.hits};
        }
        return false;
    }

    // For a loop that the CPU has found itself.
    void found(ns32000::Tally lap) {
        lap_ = {lap.clocks(), lap.instructions(), lap.hits(), true};
        turns_ = 0;
    }

    // Once round the loop that has just been found.
    const Lap& lap() const { return lap_; }

private:
    std::uint64_t disturbances_ = 0;
    std::uint64_t turns_ = 0;
    ns32000::Registers noted_;
    Lap lap_; // until a loop is found, the totals when the state was noted
};

} // namespace multimax::hardware
