#pragma once

#include "compiler/assembler/assembler.hpp"
#include "tools/bare_cpu.hpp"

#include <stdexcept>

namespace multimax::testing {

// A bare CPU that runs assembly text, which is followed by a BPT.
class Bench : public ns32000::BareCpu {
public:
    static constexpr std::uint32_t origin = 0x1000, stack = 0x7000;

    // Starts afresh in supervisor mode. Memory and the MMU stay as they are.
    void load(const std::string& source, std::uint32_t at = origin) {
        assembler::Options options;
        options.raw = true;
        options.origin = at;
        program_ = assembler::assembleText(source + "\nbpt", "test.s", options).executable;
        for (const char byte : assembler::rawImage(program_))
            poke(at++, static_cast<std::uint8_t>(byte), 1);
        ns32000::Registers fresh;
        fresh.r[ns32000::Pc] = program_.entry;
        fresh.r[ns32000::Sp] = stack;
        cpu.resume(fresh);
    }

    // Goes on to the next trap, without entering it.
    ns32000::Trap proceed() {
        for (unsigned steps = 0; steps < 10'000; ++steps)
            if (const ns32000::Trap trap = cpu.step(); trap != ns32000::Trap::None)
                return trap;
        throw std::logic_error("the program does not end");
    }

    ns32000::Trap run(const std::string& source) {
        load(source);
        return proceed();
    }

    std::uint32_t address(const std::string& label) const {
        const Symbol* symbol = program_.findSymbol(label);
        if (symbol == nullptr)
            throw std::logic_error("no label " + label);
        return symbol->value;
    }

    std::uint32_t& r(unsigned number) { return cpu.registers.r[number]; }

private:
    Executable program_;
};

} // namespace multimax::testing
