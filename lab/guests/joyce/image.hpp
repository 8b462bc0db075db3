#pragma once

#include "compiler/joyce/program.hpp"
#include "kernel/kernel.hpp"
#include "lab/guests/code_roles.hpp"
#include "lab/guests/joyce/kernel_abi.hpp"

namespace multimax::lab {

// The kernel with a Joyce program loaded after it, ready to be started as the master.
class JoyceImage {
public:
    // Throws InputError if the kernel lacks something that the host needs.
    JoyceImage(Executable kernel, const joyce::Program& program);

    // Any label or constant of the kernel's. Throws InputError if there is none.
    std::uint32_t symbol(std::string_view name) const;

    // The master's arguments. Throws InputError if there is too little memory.
    std::vector<std::string> arguments(unsigned processors, const kernel::Settings& settings,
                                       std::uint32_t freeBytes) const;

    Executable executable;
    KernelAbi abi;
    CodeRoles roles;
    std::uint32_t codeAddress = 0; // of the P-code
    std::uint32_t endAddress = 0;
};

} // namespace multimax::lab
