#include "emulator/ns32000/execute/handlers.hpp"

namespace multimax::ns32000 {
namespace {

Handler handlerInGroup(const Instruction& instruction) {
    for (const auto group : {integerHandler, controlHandler, extendedIntegerHandler, bitHandler,
                             stringHandler, systemHandler})
        if (const Handler handler = group(instruction); handler.inOrder != nullptr)
            return handler;
    return floatHandler(instruction);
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
    // A store needs the bus, so speculation would always give it up.
    return writesMemoryOperand(instruction) ? handler.inOrder : handler;
}

bool changesMode(const Instruction& instruction) {
    return systemHandler(instruction).inOrder != nullptr && !movesAddressRegister(instruction);
}

} // namespace multimax::ns32000
