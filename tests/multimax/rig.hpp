#pragma once

#include "compiler/assembler/assembler.hpp"
#include "emulator/multimax/machine.hpp"

#include <stdexcept>

namespace multimax::testing {

inline hardware::Settings smallMachine(unsigned cpus) {
    hardware::Settings settings;
    settings.cpus = cpus;
    settings.memoryMbytes = 1;
    return settings;
}

inline Executable assembleAt(std::uint32_t origin, const std::string& source) {
    assembler::Options options;
    options.raw = true;
    options.origin = origin;
    return assembler::assembleText(source, "test.s", options).executable;
}

inline std::vector<std::uint8_t> romOf(const std::string& source) {
    return assembleAt(0xFFFA0000, source).sections.front().bytes;
}

// A machine with a program in shared memory. Each CPU is at its entry, with its number in r7.
class Rig {
public:
    static constexpr std::uint32_t origin = 0x1000, stacks = 0x3C000, stackBytes = 0x100;

    Rig(const hardware::Settings& settings, Executable executable,
        const hardware::RunOptions& options = {},
        std::unique_ptr<const hardware::Coherence> protocol = nullptr)
        : program(std::move(executable)), machine(settings, {}, options, std::move(protocol)) {
        for (const Section& section : program.sections)
            machine.poke(section.address, section.bytes);
        for (unsigned number = 0; number < settings.cpus; ++number) {
            ns32000::Cpu& cpu = machine.cpu(number);
            cpu.configuration = ns32000::cfg::fpu | ns32000::cfg::mmu;
            cpu.registers.r[7] = number;
            cpu.registers.r[ns32000::Sp] = stacks + (number + 1) * stackBytes;
            cpu.registers.r[ns32000::Pc] = program.entry;
        }
    }

    Rig(const hardware::Settings& settings, const std::string& source,
        const hardware::RunOptions& options = {},
        std::unique_ptr<const hardware::Coherence> protocol = nullptr)
        : Rig(settings, assembleAt(origin, source), options, std::move(protocol)) {}

    std::uint32_t address(const std::string& label) const {
        const Symbol* symbol = program.findSymbol(label);
        if (symbol == nullptr)
            throw std::logic_error("no label " + label);
        return symbol->value;
    }

    // Runs until every CPU has halted, and returns the clock of the last.
    hardware::Clock finish() {
        constexpr hardware::Clock patience = 50'000'000;
        hardware::Clock last = 0;
        for (unsigned number = 0; number < machine.cpuCount(); ++number) {
            while (!machine.cpu(number).halted)
                if (machine.run(patience).reason != hardware::Stop::Reason::Halt)
                    throw std::logic_error("the program does not end");
            last = std::max(last, machine.cpu(number).clock);
        }
        return last;
    }

    std::uint64_t transactions() const {
        const hardware::BusCounters& bus = machine.bus.counters;
        return bus.reads + bus.writes + bus.interlocked;
    }

    Executable program;
    hardware::Machine machine;
};

} // namespace multimax::testing
