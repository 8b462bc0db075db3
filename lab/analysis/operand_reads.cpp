#include "lab/analysis/operand_reads.hpp"

namespace multimax::lab {
namespace {

std::uint32_t unalignedWord(const umax::AddressSpace& space, std::uint32_t address) {
    const std::uint64_t low = space.peek(address & ~3U).value_or(0);
    const std::uint64_t high = space.peek((address + 3) & ~3U).value_or(0);
    return static_cast<std::uint32_t>((high << 32 | low) >> 8 * (address & 3));
}

// The bit offset that an instruction takes as its first operand.
std::int32_t bitOffset(const ns32000::Instruction& instruction, const OperandReads::Registers& r,
                       const OperandReads::Read* inMemory, const umax::AddressSpace& space) {
    const ns32000::Operand& operand = instruction.general[0];
    const std::uint32_t value = inMemory != nullptr    ? unalignedWord(space, inMemory->address)
                                : operand.isRegister() ? r[operand.base]
                                                       : operand.displacement;
    const unsigned unused = 32 - 8 * instruction.opcode->size;
    return static_cast<std::int32_t>(value << unused) >> unused;
}

} // namespace

OperandReads::OperandReads(const ns32000::Cpu& cpu, const Registers& before,
                           const umax::AddressSpace& space) {
    using ns32000::Access;
    using ns32000::Mode;
    using Op = ns32000::Operation;
    const ns32000::Instruction& instruction = cpu.lastStepped();
    const ns32000::Opcode& opcode = *instruction.opcode;
    if (opcode.operation == Op::Movs || opcode.operation == Op::Cmps ||
        opcode.operation == Op::Skps) {
        addStrings(cpu, before);
        return;
    }

    const auto [implied, length] = instruction.implied;
    std::uint32_t popped = 0;
    unsigned generals = 0;
    const Read* first = nullptr;
    for (const ns32000::OperandSpec& spec : opcode.operands()) {
        if (spec.kind != ns32000::OperandKind::General)
            continue;
        const ns32000::Operand& operand = instruction.general[generals++];
        if (operand.mode == Mode::Immediate || operand.mode == Mode::External ||
            (operand.isRegister() && spec.access != Access::Address))
            continue;
        std::uint32_t address = before[operand.base] + operand.displacement +
                                (operand.base == ns32000::Sp ? popped : 0);
        if (operand.mode == Mode::MemoryRelative) {
            add(address, 4);
            address = unalignedWord(space, address) + operand.outer;
        }
        address += before[operand.index] * operand.scale;

        const auto addBits = [&](std::int32_t offset, std::uint32_t bits) {
            add(address + (offset >> 3), ((offset & 7) + bits + 7) / 8);
        };
        if (spec.access == Access::Read || spec.access == Access::Modify) {
            add(address, spec.bytes);
            first = end() - 1;
            if (spec.access == Access::Read && operand.mode == Mode::TopOfStack &&
                operand.scale == 0)
                popped += spec.bytes;
        } else if (opcode.operation == Op::Tbit) {
            if (spec.access == Access::RegisterOrAddress)
                addBits(bitOffset(instruction, before, first, space), 1);
        } else if (spec.access == Access::Write) {
            continue;
        } else if (opcode.operation == Op::Exts) {
            addBits(implied, length);
        } else if (opcode.operation == Op::Ext) {
            addBits(static_cast<std::int32_t>(before[implied]), length);
        } else if (opcode.operation == Op::Check) {
            add(address, 2 * opcode.size);
        } else if (opcode.operation == Op::Cmpm ||
                   (opcode.operation == Op::Movm && generals == 1)) {
            add(address, (implied & 15) + opcode.size);
        }
    }
}

void OperandReads::add(ns32000::VirtualAddress address, std::uint32_t bytes) {
    reads_[count_++] = {address, bytes};
}

// A string that ends early has read the element at which its register stops.
void OperandReads::addString(std::uint32_t from, std::uint32_t to, unsigned size, bool backward,
                             bool early) {
    const std::uint32_t bytes = (backward ? from - to : to - from) + (early ? size : 0);
    add(backward ? from + size - bytes : from, bytes);
}

void OperandReads::addStrings(const ns32000::Cpu& cpu, const Registers& before) {
    const ns32000::Instruction& instruction = cpu.lastStepped();
    const Registers& after = cpu.registers.r;
    const bool backward = (instruction.implied[0] & 1) != 0;
    const bool early = !cpu.stringUnfinished && after[0] != 0;
    addString(before[1], after[1], instruction.opcode->size, backward, early);
    if (instruction.opcode->operation == ns32000::Operation::Cmps)
        addString(before[2], after[2], instruction.opcode->size, backward, early);
}

} // namespace multimax::lab
