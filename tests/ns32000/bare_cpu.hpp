#pragma once

#include "emulator/ns32000/cpu.hpp"

namespace multimax::testing {

// A CPU on 16 MB of memory with no wait states.
class BareCpu : public ns32000::Bus {
public:
    static constexpr unsigned addressBits = 24;

    BareCpu()
        : cpu(*this, {holders_.data(), addressBits, 1U << addressBits, memory.data()}, {}, 32,
              &decodeCache_) {
        cpu.configuration = ns32000::cfg::fpu | ns32000::cfg::mmu;
    }

    std::uint32_t peek(std::uint32_t address, unsigned bytes = 4) const {
        std::uint32_t value = 0;
        for (unsigned n = 0; n < bytes; ++n)
            value |= std::uint32_t{memory[(address + n) % memory.size()]} << 8 * n;
        return value;
    }

    void poke(std::uint32_t address, std::uint32_t value, unsigned bytes = 4) {
        for (unsigned n = 0; n < bytes; ++n) {
            const auto at = static_cast<std::uint32_t>((address + n) % memory.size());
            memory[at] = static_cast<std::uint8_t>(value >> 8 * n);
            decodeCache_.written(at, 1);
        }
    }

    // Runs one instruction to its end.
    ns32000::Trap execute() {
        ns32000::Trap trap = cpu.step();
        while (cpu.stringUnfinished)
            trap = cpu.step();
        return trap;
    }

    std::uint32_t read(std::uint32_t address, unsigned bytes, ns32000::Cycle cycle,
                       ns32000::Clock& /*clock*/) override {
        reads.push_back({address, bytes, cycle});
        return peek(address, bytes);
    }

    void write(std::uint32_t address, unsigned bytes, std::uint32_t value, ns32000::Cycle cycle,
               ns32000::Clock& /*clock*/) override {
        writes.push_back({address, bytes, cycle});
        poke(address, value, bytes);
    }

    std::span<const std::uint8_t> code(std::uint32_t address) override {
        return std::span(memory).subspan(address % memory.size(),
                                         ns32000::pageBytes - address % ns32000::pageBytes);
    }

    struct Transfer {
        std::uint32_t address;
        unsigned bytes;
        ns32000::Cycle cycle;
    };

    std::vector<std::uint8_t> memory = std::vector<std::uint8_t>(1U << addressBits);
    std::vector<Transfer> reads; // those that are not plain hits
    std::vector<Transfer> writes;

private:
    std::array<ns32000::CpuSet, 2> holders_{1, 0}; // all of memory is one line
    ns32000::DecodeCache decodeCache_{memory.size()};

public:
    ns32000::Cpu cpu;
};

} // namespace multimax::testing
