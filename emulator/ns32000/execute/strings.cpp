// Blocks and strings. A string instruction takes its count in r0, its strings in r1 and r2, a
// translation table in r3 and a value to match in r4.
#include "emulator/ns32000/execute/handlers.hpp"

namespace multimax::ns32000 {
namespace {

// A long string proceeds in steps, so that other CPUs can run and use the bus meanwhile.
constexpr unsigned elementsPerStep = 4;

constexpr unsigned backward = 1, whileMatch = 2, untilMatch = 6;

template <bool Compares>
struct Block {
    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        const VirtualAddress first = addressOf(cpu, in.general[0]);
        const VirtualAddress second = addressOf(cpu, in.general[1]);
        const unsigned last = in.implied[0] & 15; // a block has at most 16 bytes
        for (unsigned offset = 0; offset <= last; offset += sizeof(T)) {
            cpu.clock += Compares ? 9 : 3;
            const T element = cpu.load<T>(first + offset);
            if constexpr (Compares) {
                compare(cpu, element, cpu.load<T>(second + offset));
                if (!cpu.registers.test(psr::zero))
                    return;
            } else {
                cpu.store(second + offset, element);
            }
        }
    }
};

template <Operation Op>
struct String {
    struct Clocks {
        unsigned start;
        unsigned element;
    };

    static Clocks clocksFor(bool hasOptions, bool translates) {
        const unsigned translation = translates ? 3 : 0;
        if (Op == Operation::Movs)
            return hasOptions || translates ? Clocks{54, 24 + translation} : Clocks{18, 13};
        return Op == Operation::Cmps ? Clocks{53, 35 + translation} : Clocks{51, 27 + translation};
    }

    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        Registers& registers = cpu.registers;
        auto& r = registers.r;
        const unsigned options = in.implied[0];
        const unsigned match = options & ~backward;
        const bool translates = in.opcode->variant != 0;
        const auto stride =
            static_cast<std::uint32_t>((options & backward) != 0 ? -sizeof(T) : sizeof(T));
        const Clocks clocks = clocksFor(options != 0, translates);

        if (!std::exchange(cpu.stringUnfinished, false))
            cpu.clock += clocks.start;
        registers.set(psr::flag, false);
        if (Op == Operation::Cmps)
            compare(cpu, T{}, T{});
        for (unsigned done = 0; r[0] != 0; ++done) {
            if (done == elementsPerStep)
                return cpu.continueString();
            cpu.clock += clocks.element;
            T element = cpu.load<T>(r[1]);
            if (translates)
                element = cpu.load<std::uint8_t>(r[3] + element);
            if (match == (element == static_cast<T>(r[4]) ? untilMatch : whileMatch))
                return registers.set(psr::flag, true);
            if (Op == Operation::Movs) {
                cpu.store(r[2], element);
            } else if (Op == Operation::Cmps) {
                compare(cpu, element, cpu.load<T>(r[2]));
                if (!registers.test(psr::zero))
                    return;
            }
            --r[0];
            r[1] += stride;
            r[2] += Op == Operation::Skps ? 0 : stride;
        }
    }
};

} // namespace

Handler stringHandler(const Instruction& in) {
    using enum Operation;
    switch (in.opcode->operation) {
    case Movm: return bySize<Block<false>>(in);
    case Cmpm: return bySize<Block<true>>(in);
    case Movs: return bySize<String<Movs>>(in);
    case Cmps: return bySize<String<Cmps>>(in);
    case Skps: return bySize<String<Skps>>(in);
    default: return {};
    }
}

} // namespace multimax::ns32000
