#include "emulator/ns32000/prepared.hpp"

#include "emulator/ns32000/execute/handlers.hpp"

namespace multimax::ns32000 {

using enum Operation;

Handler handlerFor(const Instruction& instruction) {
    const Operation operation = instruction.opcode->operation;
    return operation < Mul     ? integerHandler(instruction)
           : operation < Tbit  ? extendedIntegerHandler(instruction)
           : operation < Movm  ? bitHandler(instruction)
           : operation < Bcond ? stringHandler(instruction)
           : operation < Lpr   ? controlHandler(instruction)
           : operation < Movf  ? systemHandler(instruction)
                               : floatHandler(instruction);
}

bool changesOnlyRegisters(const Instruction& instruction) {
    const Operation operation = instruction.opcode->operation;
    const bool onlyReadsBase = operation == Tbit || operation == Ext || operation == Exts;
    const Operand* operand = instruction.general.data();
    for (const OperandSpec& spec : instruction.opcode->operands()) {
        if (spec.kind != OperandKind::General)
            continue;
        const bool written = spec.access == Access::Write || spec.access == Access::Modify ||
                             (spec.access == Access::RegisterOrAddress && !onlyReadsBase);
        if (!operand++->isRegister() && written)
            return false;
    }
    switch (operation) {
    case Bcond:
    case Br:
    case Acb:
    case Case:
    case Jump:
    case Ret:
    case Restore:
    case Exit:
    case Adjsp:
    case Nop: return true;
    case Lpr:
    case Spr: return instruction.implied[0] >= Fp && instruction.implied[0] <= Sb;
    default: return operation < Movm;
    }
}

} // namespace multimax::ns32000
