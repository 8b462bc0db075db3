// A read that hits in the cache leaves no mark on the bus, so it is worked out from the operands.
#pragma once

#include "emulator/ns32000/cpu.hpp"
#include "umax_shim/address_space.hpp"

namespace multimax::lab {

// The memory that a CPU's last instruction read as data. Left out are the module and link tables,
// translation tables, and what returning and restoring registers take from the stack.
class OperandReads {
public:
    using Registers = decltype(ns32000::Registers::r);

    struct Read {
        ns32000::VirtualAddress address;
        std::uint32_t bytes;
    };

    OperandReads(const ns32000::Cpu& cpu, const Registers& before, const umax::AddressSpace& space);

    const Read* begin() const { return reads_.data(); }
    const Read* end() const { return reads_.data() + count_; }

private:
    void add(ns32000::VirtualAddress address, std::uint32_t bytes);
    void addString(std::uint32_t from, std::uint32_t to, unsigned size, bool backward, bool early);
    void addStrings(const ns32000::Cpu& cpu, const Registers& before);

    std::array<Read, 4> reads_; // two operands, each with a pointer
    unsigned count_ = 0;
};

} // namespace multimax::lab
