#pragma once

#include "compiler/joyce/program.hpp"
#include "kernel/kernel.hpp"

#include <map>

namespace multimax::lab {

// What the kernel's loops wait for.
enum class Wait : std::uint8_t { None, Lock, Work };

// The kernel with a Joyce program loaded after it, ready to be started as the master.
class JoyceImage {
public:
    JoyceImage(Executable kernel, const joyce::Program& program);

    // A label or constant of the kernel's.
    std::uint32_t symbol(std::string_view name) const;

    // Of the loop that the instruction is part of.
    Wait waitAt(std::uint32_t address) const {
        return address < waits_.size() ? waits_[address] : Wait::None;
    }

    // Whether the instruction fills in a new record, which the inspector has yet to hear of.
    bool setsUpRecordAt(std::uint32_t address) const;

    // The master's arguments. Throws InputError if there is too little memory.
    std::vector<std::string> arguments(unsigned processors, const kernel::Settings& settings,
                                       std::uint32_t freeBytes) const;

    Executable executable;
    std::uint32_t codeAddress = 0; // of the P-code
    std::uint32_t endAddress = 0;

    // The addresses that the kernel's `probe` macro has named, by kind, in address order.
    std::map<std::string, std::vector<std::uint32_t>, std::less<>> probes;

private:
    std::map<std::string, std::uint32_t, std::less<>> symbols_;
    std::vector<Wait> waits_;
    std::vector<bool> setsUpRecord_;
};

} // namespace multimax::lab
