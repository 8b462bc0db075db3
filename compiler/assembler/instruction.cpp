#include "compiler/assembler/instruction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace multimax::assembler {
namespace {

using ns32000::OperandKind;
using ns32000::OperandSpec;
namespace mode_code = ns32000::mode_code;

constexpr unsigned programRelative = mode_code::memorySpace + 3;
constexpr std::int64_t largestBlockBytes = 16;

constexpr bool fitsSigned(std::int64_t number, unsigned bits) {
    return number >= -(std::int64_t{1} << (bits - 1)) && number < std::int64_t{1} << (bits - 1);
}

class Encoder {
public:
    Encoder(const Instruction& instruction, const Terms& terms, std::int64_t address,
            const Widths& atLeast)
        : opcode_(*instruction.opcode), operands_(instruction.operands), terms_(terms),
          address_(address), atLeast_(atLeast) {}

    Encoding run() {
        result_.bytes.reserve(opcode_.length + 8);
        result_.bytes.resize(opcode_.length);
        std::uint32_t word = opcode_.pattern;
        forEachOperand([&] { word |= field() << spec_->shift; });
        for (unsigned n = 0; n < opcode_.length; ++n)
            result_.bytes[n] = static_cast<std::uint8_t>(word >> 8 * n);
        forEachOperand([&] { indexByte(); });
        forEachOperand([&] { extension(); });
        forEachOperand([&] { implied(); });
        return std::move(result_);
    }

private:
    template <typename Action>
    void forEachOperand(Action action) {
        for (std::size_t n = 0; n < operands_.size(); ++n) {
            spec_ = &opcode_.specs[n];
            operand_ = &operands_[n];
            action();
        }
    }

    template <typename... Arguments>
    void complain(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
        if (!result_.mistake)
            result_.mistake.emplace(operand_->place,
                                    fmt::format(format, std::forward<Arguments>(arguments)...));
    }

    std::int64_t number(Expression expression) {
        const Value value = terms_.valueOf(expression);
        if (value.dividesByZero)
            complain("division by zero");
        return value.number;
    }

    std::int64_t numberIn(std::int64_t lowest, std::int64_t highest, std::string_view what) {
        const std::int64_t value = number(operand_->value);
        if (value < lowest || value > highest)
            complain("{} must be from {} to {}, not {}", what, lowest, highest, value);
        return std::clamp(value, lowest, highest);
    }

    bool isAddress() const { return terms_.valueOf(operand_->value).isAddress(); }

    unsigned mode() const {
        return operand_->isBare && isAddress() ? programRelative : operand_->mode;
    }

    std::uint32_t field() {
        if (spec_->kind == OperandKind::General)
            return operand_->scale ? mode_code::scaledIndex + *operand_->scale : mode();
        if (spec_->kind == OperandKind::Quick)
            return numberIn(-8, 7, "a quick value") & 0xF;
        return fieldBits(spec_->kind) > 0 ? static_cast<std::uint32_t>(operand_->value.offset) : 0;
    }

    void bigEndian(std::uint64_t bits, unsigned count) {
        while (count-- > 0)
            result_.bytes.push_back(static_cast<std::uint8_t>(bits >> 8 * count));
    }

    // Addresses wrap at 32 bits, so the top of the address space is reached from below zero.
    void displacement(std::int64_t value) {
        const auto wrapped = static_cast<std::int32_t>(value);
        if (!fits(value, 4) || !fitsSigned(wrapped, 30))
            complain("{} ({:#x}) does not fit a displacement of 30 bits", value, value);
        const std::uint8_t needed = fitsSigned(wrapped, 7) ? 1 : fitsSigned(wrapped, 14) ? 2 : 4;
        const std::uint8_t width = std::max(needed, atLeast_[displacements_]);
        result_.widths[displacements_++] = width;
        const auto bits = static_cast<std::uint32_t>(wrapped);
        bigEndian(width == 1   ? bits & 0x7F
                  : width == 2 ? (bits & 0x3FFF) | 0x8000
                               : bits | 0xC0000000,
                  width);
    }

    void programDisplacement() {
        const std::int64_t value = number(operand_->value);
        const bool toLabel = isAddress() && fits(value, 4);
        displacement(toLabel ? static_cast<std::int32_t>(value - address_) : value);
    }

    void indexByte() {
        if (operand_->scale)
            bigEndian(mode() << 3 | operand_->indexRegister, 1);
    }

    void immediate() {
        if (operand_->scale)
            complain("an immediate cannot be indexed; an absolute address is written with @");
        else if (spec_->access == ns32000::Access::Write ||
                 spec_->access == ns32000::Access::Modify)
            complain("an immediate cannot be the destination of {}", opcode_.mnemonic);
        else if (spec_->access != ns32000::Access::Read)
            complain("{} needs an address here, not an immediate; an absolute address is written "
                     "with @",
                     opcode_.mnemonic);
        const std::int64_t value = number(operand_->value);
        if (!spec_->isFloat && !fits(value, spec_->bytes))
            complain("{} does not fit an immediate of {} bits", value, 8 * spec_->bytes);
        const bool converted = spec_->isFloat && !operand_->isRealBits;
        bigEndian(converted ? realBits(value, spec_->bytes) : value, spec_->bytes);
    }

    void extension() {
        const unsigned code = mode();
        if (spec_->kind != OperandKind::General || code < mode_code::registerRelative ||
            code == mode_code::topOfStack)
            return;
        if (code == mode_code::immediate)
            immediate();
        else if (code == programRelative)
            programDisplacement();
        else
            displacement(number(operand_->value));
        if (code == mode_code::external ||
            (code >= mode_code::memoryRelative && code < mode_code::reserved))
            displacement(number(operand_->outer));
    }

    void implied() {
        switch (spec_->kind) {
        case OperandKind::Displacement: displacement(number(operand_->value)); break;
        case OperandKind::Branch:
            if (operand_->isBare && !isAddress())
                complain("a branch needs a label, or a distance written as n(pc)");
            programDisplacement();
            break;
        case OperandKind::BlockLength:
            displacement((numberIn(1, largestBlockBytes / opcode_.size, "the element count") - 1) *
                         opcode_.size);
            break;
        case OperandKind::RegisterList:
        case OperandKind::ReversedList: bigEndian(operand_->value.offset, 1); break;
        case OperandKind::FieldOffset: bigEndian(numberIn(0, 7, "the bit offset") << 5, 1); break;
        case OperandKind::FieldLength:
            result_.bytes.back() |=
                static_cast<std::uint8_t>(numberIn(1, 32, "the field length") - 1);
            break;
        default: break;
        }
    }

    const ns32000::Opcode& opcode_;
    const std::vector<Operand>& operands_;
    const Terms& terms_;
    std::int64_t address_;
    const Widths& atLeast_;

    const OperandSpec* spec_ = nullptr;
    const Operand* operand_ = nullptr;
    std::size_t displacements_ = 0;
    Encoding result_;
};

} // namespace

Encoding encode(const Instruction& instruction, const Terms& terms, std::int64_t address,
                const Widths& atLeast) {
    return Encoder(instruction, terms, address, atLeast).run();
}

std::uint64_t realBits(std::int64_t number, unsigned bytes) {
    return bytes == 4 ? std::bit_cast<std::uint32_t>(static_cast<float>(number))
                      : std::bit_cast<std::uint64_t>(static_cast<double>(number));
}

} // namespace multimax::assembler
