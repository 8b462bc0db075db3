// What each machine instruction of a job is for. It is a table, since tools ask at every step.
#pragma once

#include "emulator/ns32000/registers.hpp"
#include "lab/guests/debug_info.hpp"

namespace multimax::lab {

struct CodeRoles {
    enum Role : std::uint8_t {
        Dispatches = 1, // it jumps to the handler of an interpreted operation
        StartsScheduling = 2,
        InLockLoop = 4, // waiting, if the F flag is set
        InIdleLoop = 8,
        SetsUpRecord = 16,
    };
    // Where an interpreter keeps its place.
    struct InstructionPointer {
        unsigned inRegister;
        std::uint32_t origin; // the address of site 0
    };

    unsigned at(std::uint32_t address) const { return address < roles.size() ? roles[address] : 0; }
    bool has(std::uint32_t address, Role role) const { return (at(address) & role) != 0; }

    // The site of a machine instruction that is the program's own, and not an interpreter's.
    std::optional<Site> siteOf(std::uint32_t address) const {
        return interpreter ? std::nullopt : std::optional(address);
    }

    // The site that a CPU is about to begin, if the instruction at `executed` has led to one.
    std::optional<Site> siteAfter(std::uint32_t executed, const ns32000::Registers& after) const {
        if (!interpreter)
            return after.r[ns32000::Pc];
        return has(executed, Dispatches)
                   ? std::optional(after.r[interpreter->inRegister] - interpreter->origin)
                   : std::nullopt;
    }

    std::vector<std::uint8_t> roles;               // by address
    std::optional<InstructionPointer> interpreter; // none for machine code
};

} // namespace multimax::lab
