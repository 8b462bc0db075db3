#pragma once

#include "emulator/ns32000/run_ahead.hpp"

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

    // How an instruction is run: as the exact loop does, or in one of the two quick ways.
    enum class Way : std::uint8_t { Stepped, Ready, Ahead };

    // Runs one instruction to its end, in the quickest way up to this one that it allows. Having
    // been stepped makes it ready.
    ns32000::Trap execute(Way quickest = Way::Stepped) {
        cpu.findUpcoming();
        lastWay = Way::Ahead;
        if (quickest == Way::Ahead && runsAheadAlone())
            return ns32000::Trap::None;
        ns32000::Trap trap = ns32000::Trap::None;
        do {
            const ns32000::InTurn ready = quickest != Way::Stepped ? cpu.readyHandler() : nullptr;
            lastWay = ready != nullptr ? Way::Ready : Way::Stepped;
            trap = ready != nullptr ? cpu.stepReady(ready) : cpu.step();
            if (ready == nullptr)
                cpu.makeLastReady();
        } while (cpu.stringUnfinished);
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
    Way lastWay = Way::Stepped;

private:
    bool runsAheadAlone() {
        const std::uint64_t before = cpu.instructions;
        cpu.settle();
        cpu.runAhead();
        cpu.takeLap();
        if (cpu.instructions > before + 1) {
            cpu.rollBack();
            cpu.findUpcoming();
        }
        return cpu.instructions == before + 1;
    }

    std::array<ns32000::CpuSet, 2> holders_{1, 0}; // all of memory is one line
    ns32000::DecodeCache decodeCache_{memory.size()};

public:
    ns32000::Cpu cpu;
};

} // namespace multimax::testing
