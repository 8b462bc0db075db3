#include "emulator/ns32000/timing.hpp"

#include <bit>

namespace multimax::ns32000 {
namespace {

unsigned addressClocks(const Operand& operand, Access access) {
    const bool indexed = operand.scale != 0;
    constexpr std::array<unsigned, 9> byScale = {0, 5, 7, 0, 8, 0, 0, 0, 10};
    const unsigned scaling = byScale[operand.scale];
    switch (operand.mode) {
    case Mode::Register: return indexed ? scaling + 5 : 2;
    case Mode::Immediate: return 4;
    case Mode::TopOfStack:
        return indexed || access == Access::Write ? scaling + 4 : access == Access::Read ? 2 : 3;
    case Mode::Relative: return scaling + (operand.base == Zero ? 4 : 5);
    case Mode::MemoryRelative: return scaling + 7;
    case Mode::External: return scaling + 11;
    }
    return 0;
}

// An instruction's general operands, reduced to what the counts depend on.
struct Operands {
    unsigned all = 0; // address clocks
    unsigned last = 0;
    bool firstIsRegister = false;
    bool lastIsRegister = false;

    explicit Operands(const Instruction& instruction) {
        firstIsRegister = instruction.general[0].isRegister();
        const Operand* operand = instruction.general.data();
        for (const OperandSpec& spec : instruction.opcode->operands()) {
            if (spec.kind != OperandKind::General)
                continue;
            last = addressClocks(*operand, spec.access);
            all += last;
            lastIsRegister = operand++->isRegister();
        }
    }

    // A last operand in a register has no address time, and a base count of its own.
    unsigned byLast(unsigned inMemory, unsigned inRegister) const {
        return lastIsRegister ? inRegister + all - last : inMemory + all;
    }

    // The simplest instructions also waive the first operand when both are registers.
    unsigned byBoth(unsigned inMemory, unsigned inRegister) const {
        return firstIsRegister && lastIsRegister ? inRegister : byLast(inMemory, inRegister);
    }
};

unsigned floatClocks(const Instruction& instruction, const FloatTiming& fpu) {
    const auto transfers = [&](unsigned bytes) {
        return (bytes + fpu.transferBytes - 1) / fpu.transferBytes * fpu.transferClocks;
    };
    unsigned protocol = transfers(4) + transfers(2); // identifier and operation word; status
    bool inputFromCpu = false;
    const Operand* operand = instruction.general.data();
    for (const OperandSpec& spec : instruction.opcode->operands()) {
        const bool inFpu = operand++->isRegister() && spec.isFloat;
        if (inFpu)
            continue;
        protocol += transfers(spec.bytes) * (spec.access == Access::Modify ? 2 : 1);
        inputFromCpu |= spec.access != Access::Write;
    }
    const unsigned common = protocol + (inputFromCpu ? 0 : fpu.registerInputs);
    const bool isLong = instruction.opcode->floatSize == 8;
    using enum Operation;
    switch (instruction.opcode->operation) {
    case Movf:
    case Movlf: return common + fpu.move;
    case Movfl: return common + fpu.widen;
    case Negf:
    case Absf: return common + fpu.negate;
    case Addf:
    case Subf: return common + fpu.add;
    case Cmpf: return common + fpu.compare;
    case Mulf: return common + (isLong ? fpu.multiplyLong : fpu.multiplyFloat);
    case Divf: return common + (isLong ? fpu.divideLong : fpu.divideFloat);
    case Movif: return protocol + fpu.fromInteger;
    case Lfsr: return protocol + fpu.loadStatus;
    case Sfsr: return protocol + fpu.storeStatus;
    default: return protocol + fpu.toInteger + (inputFromCpu ? 0 : fpu.registerToInteger);
    }
}

// For the instructions that pay for every effective address.
unsigned baseClocks(const Instruction& instruction, const Timing& timing) {
    const unsigned size = instruction.opcode->size;
    const auto listed = [&] {
        return static_cast<unsigned>(std::popcount(static_cast<unsigned>(instruction.implied[0])));
    };
    using enum Operation;
    switch (instruction.opcode->operation) {
    case Svc:
    case Bpt: return 0; // all of it is trap entry
    case Jump:
    case Ret:
    case Rxp: return 2;
    case Nop:
    case Dia: return 3;
    case Case: return 4;
    case Neg:
    case Not:
    case Movz:
    case Jsr: return 5;
    case Movx:
    case Adjsp:
    case Bcond:
    case Br:
    case Bsr:
    case Wait: return 6;
    case Flag: return 44 - trapEntryClocks; // two more if it does not trap
    case Com:
    case Cvtp:
    case Check: return 7;
    case Abs: return 8;
    case Scond: return 9;
    case Ash:
    case Lsh:
    case Rot: return 14;
    case Setcfg: return 15;
    case Addp:
    case Subp: return 16;
    case Mul: return 15 + 16 * size;
    case Mei: return 23 + 16 * size;
    case Index: return 25 + 16 * size;
    case Quo: return 49 + 16 * size;
    case Mod: return 54 + 16 * size;
    case Rem: return 57 + 16 * size;
    case Div: return 58 + 16 * size;
    case Ffs: return 24 + 24 * size;
    case Ext: return instruction.general[0].isRegister() ? 17 : 19;
    case Exts: return 26;
    case Inss: return 39;
    case Movm: return 20;
    case Cmpm: return 24;
    case Movs:
    case Cmps:
    case Skps: return 0; // charged when a string starts, not each time that it continues
    case Save: return 13 + 4 * listed();
    case Restore: return 12 + 5 * listed();
    case Enter: return 18 + 4 * listed();
    case Exit: return 17 + 5 * listed();
    // With the published transfers that are merged or left out when these run.
    case Cxp: return 16 + timing.transfer;
    case Cxpd: return 13 + timing.transfer;
    case Rett: return 35 + timing.transfer;
    case Reti: return 39 + 4 * timing.transfer;
    case Lpr: return 19;
    case Spr:
    case Rdval:
    case Wrval:
    case Lmr: // no count is published for these two; they are taken to be like their neighbours
    case Smr: return 21;
    case Bicpsr:
    case Bispsr: return size == 1 ? 18 : 30;
    case Movsu:
    case Movus: return 33;
    default: return floatClocks(instruction, timing.fpu);
    }
}

} // namespace

unsigned fixedClocks(const Instruction& instruction, const Timing& timing) {
    const Operands operands(instruction);
    const unsigned size = instruction.opcode->size;
    using enum Operation;
    switch (instruction.opcode->operation) {
    case Mov: return operands.byBoth(1, 3);
    case Movq: return operands.byBoth(2, 3);
    case Add:
    case Addc:
    case Sub:
    case Subc:
    case And:
    case Or:
    case Xor:
    case Bic: return operands.byBoth(3, 4);
    case Addq: return operands.byBoth(6, 4);
    case Cmp:
    case Cmpq: return operands.byBoth(3, 3);
    case Acb: return operands.byBoth(15, 17);
    case Addr: return operands.byLast(2, 3);
    case Tbit: return operands.byLast(14, 4);
    case Sbit:
    case Sbiti:
    case Cbit:
    case Cbiti: return operands.byLast(15, 7);
    case Ibit: return operands.byLast(17, 9);
    case Ins: return operands.byLast(29, 28);
    case Dei: return operands.byLast(38, 31) + 16 * size;
    default: return baseClocks(instruction, timing) + operands.all;
    }
}

} // namespace multimax::ns32000
