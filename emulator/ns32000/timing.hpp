// Clock counts. No table is known for the NS32332, so these are the NS32032's, at the low end
// where a range is published; docs/machine.md lists them.
#pragma once

#include "emulator/ns32000/decoder.hpp"

namespace multimax::ns32000 {

// The defaults are the NS32081's published counts.
struct FloatTiming {
    unsigned move = 23;
    unsigned widen = 22;
    unsigned negate = 20;
    unsigned add = 70;
    unsigned compare = 45;
    unsigned multiplyFloat = 44;
    unsigned multiplyLong = 58;
    unsigned divideFloat = 85;
    unsigned divideLong = 115;
    unsigned fromInteger = 53;
    unsigned toInteger = 53;
    unsigned loadStatus = 18;
    unsigned storeStatus = 13;
    unsigned registerInputs = 4; // more when no input comes from the CPU
    unsigned registerToInteger = 13;
    unsigned transferBytes = 2; // between CPU and FPU, at a time
    unsigned transferClocks = 2;
};

struct Timing {
    unsigned transfer = 3;        // an operand within one aligned word
    unsigned furtherTransfer = 4; // each other word that it touches
    unsigned refill = 10;         // from a jump until the first word of code arrives
    unsigned burst = 2;           // each other word of the first instruction after a jump
    FloatTiming fpu;
};

inline constexpr unsigned trapEntryClocks = 40;

// The part of an instruction's time that is known once it is decoded: its base count and its
// effective addresses. Transfers, and what depends on the data, are added as it runs.
unsigned fixedClocks(const Instruction& instruction, const Timing& timing);

} // namespace multimax::ns32000
