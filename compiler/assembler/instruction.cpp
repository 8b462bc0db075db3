#include "compiler/assembler/instruction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

namespace multimax::assembler {
namespace {

using ns32000::OperandKind;
using ns32000::OperandSpec;
namespace mode_code = ns32000::mode_code;

constexpr unsigned programRelative = mode_code::memorySpace + 3;
constexpr std::int64_t largestBlockBytes = 16;
constexpr std::int64_t wordBits = 32;
constexpr std::int32_t lowestDisplacement = -0x1F000000; // a lower one starts with the byte 0xE0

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
        forEachOperand([&] { warnIfUndefined(); });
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

    template <typename... Arguments>
    void warn(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
        result_.warnings.emplace_back(operand_->place,
                                      fmt::format(format, std::forward<Arguments>(arguments)...));
    }

    // A real has room for any value that is still known.
    Value evaluate(Expression expression, bool asReal) {
        const Value value = terms_.valueOf(expression);
        if (value.dividesByZero)
            complain("division by zero");
        if (asReal ? value.wrap == Wrap::Far : value.wrap != Wrap::None)
            result_.warnings.push_back(value.wrapWarning(operand_->place));
        return value;
    }

    std::int64_t number(Expression expression) { return evaluate(expression, false).number; }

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
        else if (wrapped < lowestDisplacement)
            warn("the displacement {:#x} starts with the byte 0xe0, which is reserved; the lowest "
                 "is {:#x}",
                 wrapped, lowestDisplacement);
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
        const Value value = evaluate(operand_->value, spec_->isFloat);
        if (!spec_->isFloat && !fits(value.number, spec_->bytes))
            complain("{} does not fit an immediate of {} bits", value.number, 8 * spec_->bytes);
        const bool converted = spec_->isFloat && !operand_->isRealBits;
        bigEndian(converted ? value.realBits(spec_->bytes) : value.number, spec_->bytes);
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

    // Values that can be encoded, but for which the architecture defines no result.
    void warnIfUndefined() {
        using enum ns32000::Operation;
        const std::int64_t value = terms_.valueOf(operand_->value).number;
        const bool immediateFirst = operand_ == operands_.data() &&
                                    spec_->kind == OperandKind::General &&
                                    mode() == mode_code::immediate;
        switch (opcode_.operation) {
        case Ext:
        case Ins:
            if (spec_->kind == OperandKind::Displacement && (value < 1 || value > wordBits))
                warn("the field length should be from 1 to {}, not {}", wordBits, value);
            break;
        case Exts:
        case Inss:
            if (spec_->kind == OperandKind::FieldLength && value <= wordBits &&
                value + (result_.bytes.back() >> 5) > wordBits)
                warn("this field spans five bytes, and should span at most four");
            break;
        case Ash:
        case Lsh:
        case Rot:
            if (const int most = 8 * opcode_.size - 1;
                immediateFirst && std::abs(static_cast<std::int8_t>(value)) > most)
                warn("the count of {} should be from {} to {}, not {}", opcode_.mnemonic, -most,
                     most, value);
            break;
        case Tbit:
        case Sbit:
        case Sbiti:
        case Cbit:
        case Cbiti:
        case Ibit:
            if (immediateFirst && operands_[1].mode < mode_code::registerRelative &&
                !operands_[1].scale && (value < 0 || value >= wordBits))
                warn("a bit of a register should be from 0 to {}, not {}", wordBits - 1, value);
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

} // namespace multimax::assembler
