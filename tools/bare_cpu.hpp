#pragma once

#include "emulator/ns32000/fast/fast_cpu.hpp"

#include <vector>

namespace multimax::ns32000 {

// A CPU on 16 MB of memory with no wait states.
class BareCpu : public Bus {
public:
    static constexpr unsigned addressBits = 24;

    BareCpu()
        : cpu(*this, {holders_.data(), addressBits, 1U << addressBits, memory.data()}, {}, 32,
              &decodeCache_) {
        cpu.configuration = cfg::fpu | cfg::mmu;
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

    // How an instruction is run: as the exact loop does, or in one of the two quick ways.
    enum class Way : std::uint8_t { Stepped, Chained, Ahead };

    // Runs one instruction to its end, in the quickest way up to this one that it allows. Having
    // been stepped chains it.
    Trap execute(Way quickest = Way::Stepped) {
        cpu.restart();
        lastWay = Way::Ahead;
        if (quickest == Way::Ahead && runsAheadAlone())
            return Trap::None;
        Trap trap = Trap::None;
        do {
            const InOrder handler = quickest != Way::Stepped ? cpu.nextHandler() : nullptr;
            lastWay = handler != nullptr ? Way::Chained : Way::Stepped;
            trap = cpu.stepInOrder(handler);
        } while (cpu.stringUnfinished);
        return trap;
    }

    std::uint32_t read(std::uint32_t address, unsigned bytes, Cycle cycle,
                       Clock& /*clock*/) override {
        reads.push_back({address, bytes, cycle});
        return peek(address, bytes);
    }

    void write(std::uint32_t address, unsigned bytes, std::uint32_t value, Cycle cycle,
               Clock& /*clock*/) override {
        writes.push_back({address, bytes, cycle});
        poke(address, value, bytes);
    }

    std::span<const std::uint8_t> code(std::uint32_t address) override {
        return std::span(memory).subspan(address % memory.size(), pageBytes - address % pageBytes);
    }

    struct Transfer {
        std::uint32_t address;
        unsigned bytes;
        Cycle cycle;
    };

    std::vector<std::uint8_t> memory = std::vector<std::uint8_t>(1U << addressBits);
    std::vector<Transfer> reads; // those that are not plain hits
    std::vector<Transfer> writes;
    Way lastWay = Way::Stepped;

private:
    bool runsAheadAlone() {
        const CpuState before = cpu.state();
        cpu.runAhead();
        if (cpu.instructions > before.instructions + 1)
            cpu.synchronize({before.clock});
        return cpu.instructions == before.instructions + 1;
    }

    std::array<CpuSet, 2> holders_{1, 0}; // all of memory is one line
    DecodeCache decodeCache_{memory.size()};

public:
    FastCpu cpu;
};

} // namespace multimax::ns32000
