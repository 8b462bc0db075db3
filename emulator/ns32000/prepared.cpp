#include "emulator/ns32000/prepared.hpp"

#include "emulator/ns32000/execute/handlers.hpp"

namespace multimax::ns32000 {
namespace {

using enum Operation;

Handler handlerInGroup(const Instruction& instruction) {
    const Operation operation = instruction.opcode->operation;
    return operation < Mul     ? integerHandler(instruction)
           : operation < Tbit  ? extendedIntegerHandler(instruction)
           : operation < Movm  ? bitHandler(instruction)
           : operation < Bcond ? stringHandler(instruction)
           : operation < Lpr   ? controlHandler(instruction)
           : operation < Movf  ? systemHandler(instruction)
                               : floatHandler(instruction);
}

bool writesMemoryOperand(const Instruction& instruction) {
    const Operand* operand = instruction.general.data();
    for (const OperandSpec& spec : instruction.opcode->operands())
        if (spec.kind == OperandKind::General && !operand++->isRegister() &&
            (spec.access == Access::Write || spec.access == Access::Modify))
            return true;
    return false;
}

} // namespace

Handler handlerFor(const Instruction& instruction) {
    const Handler handler = handlerInGroup(instruction);
    // Trying it ahead would be safe, but always in vain.
    return writesMemoryOperand(instruction) ? handler.inTurn : handler;
}

bool changesMode(const Instruction& instruction) {
    const Operation operation = instruction.opcode->operation;
    return operation >= Lpr && operation < Movf && !movesAddressRegister(instruction);
}

} // namespace multimax::ns32000
