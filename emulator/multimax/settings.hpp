#pragma once

#include "emulator/ns32000/timing.hpp"
#include "support/setting.hpp"

namespace multimax::hardware {

inline constexpr unsigned mostCpus = 64;

enum FloatUnit : unsigned { Accelerator, Ns32081 };

// Each figure's meaning and source is in describe().
struct Settings {
    unsigned cpus = 18;
    unsigned cpusPerCard = 2;
    double megahertz = 15;
    ns32000::Timing clocks; // its floating-point counts are the NS32081's
    unsigned tlbEntries = 32;

    unsigned floatUnit = Accelerator;
    unsigned acceleratorMove = 23;
    unsigned acceleratorAdd = 49;
    unsigned acceleratorMultiply = 49;
    unsigned acceleratorDivide = 109;
    unsigned acceleratorFloat = 125;
    unsigned acceleratorRound = 156;

    unsigned cacheKbytes = 64;
    unsigned lineBytes = 16;
    bool writeAllocate = false;
    unsigned writeBuffer = 1;
    double missLogicNs = 200;

    double busCycleNs = 80;
    unsigned busDataBytes = 8;
    unsigned arbitrationCycles = 1;

    unsigned memoryMbytes = 128;
    unsigned banks = 8;
    unsigned bankCycles = 4;

    double controlCardNs = 2500;
    unsigned localWaitClocks = 2;

    // The CPU's counts with those of the chosen floating-point unit.
    ns32000::Timing timing() const;
};

std::vector<Setting> describe(Settings& settings);

} // namespace multimax::hardware
