#pragma once

#include "lab/settings.hpp"
#include "roms/roms.hpp"
#include "umax_shim/system.hpp"

namespace multimax::lab {

// A machine that has booted, with the shim in charge of it.
struct Computer {
    Computer(const Settings& chosen, const hardware::RunOptions& options)
        : settings(chosen), machine(chosen.hardware, roms::bootRom(), options),
          system(machine, chosen.umax) {}

    const Settings settings;
    hardware::Machine machine;
    umax::System system;
};

} // namespace multimax::lab
