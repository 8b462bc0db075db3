#include "emulator/ns32000/disassembler.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <vector>

namespace multimax::ns32000 {
namespace {

constexpr std::array<std::string_view, 12> baseNames = {"r0", "r1", "r2", "r3", "r4", "r5",
                                                        "r6", "r7", "fp", "sp", "sb", "pc"};

// The names of the bits that are set, in square brackets.
std::string nameSet(std::span<const std::string_view> names, std::int32_t bits) {
    std::vector<std::string_view> members;
    for (std::size_t bit = 0; bit < names.size(); ++bit)
        if ((bits >> bit & 1) != 0)
            members.push_back(names[bit]);
    return fmt::format("[{}]", fmt::join(members, ","));
}

std::string stringOptions(std::int32_t bits) {
    constexpr std::array<std::string_view, 3> names = {"b", "w", "u"};
    constexpr std::int32_t whileMatch = 2, untilMatch = 4;
    return bits == 0 ? "" : nameSet(names, (bits & untilMatch) != 0 ? bits & ~whileMatch : bits);
}

std::string immediate(const Operand& operand, const OperandSpec& spec) {
    if (!spec.isFloat) {
        const unsigned unused = 64 - 8U * spec.bytes;
        return std::to_string(static_cast<std::int64_t>(operand.immediate() << unused) >> unused);
    }
    const double value = spec.bytes == 4 ? std::bit_cast<float>(operand.displacement)
                                         : std::bit_cast<double>(operand.immediate());
    const std::string digits = fmt::format("{}", value);
    const bool looksWhole = digits.find_first_not_of("-0123456789") == std::string::npos;
    return fmt::format("0{}{}{}", spec.bytes == 4 ? 'f' : 'd', digits, looksWhole ? ".0" : "");
}

class Printer {
public:
    Printer(std::uint32_t address, const AddressNamer& namer, const AddressNamer& immediateNamer)
        : address_(address), namer_(namer), immediateNamer_(immediateNamer) {}

    std::string general(const Operand& operand, const OperandSpec& spec) const {
        if (operand.scale == 0)
            return unindexed(operand, spec);
        return fmt::format("{}[r{}:{}]", unindexed(operand, spec), operand.index,
                           "bwdq"[std::countr_zero(operand.scale)]);
    }

    std::string implied(std::int32_t value, OperandKind kind, const Opcode& opcode) const {
        switch (kind) {
        case OperandKind::Register: return std::string(baseNames[value]);
        case OperandKind::ProcessorRegister: return std::string(processorRegisterNames[value]);
        case OperandKind::MmuRegister: return std::string(mmuRegisterNames[value]);
        case OperandKind::StringOptions: return stringOptions(value);
        case OperandKind::ConfigOptions: return nameSet(configOptionNames, value);
        case OperandKind::Branch: return relative(value, Pc);
        case OperandKind::BlockLength: return std::to_string(value / opcode.size + 1);
        case OperandKind::RegisterList:
        case OperandKind::ReversedList: return nameSet(baseNames, value);
        default: return std::to_string(value);
        }
    }

private:
    std::string relative(std::int32_t displacement, std::uint8_t base) const {
        std::string name;
        if (namer_ && (base == Pc || base == Zero))
            name = namer_((base == Pc ? address_ : 0) + static_cast<std::uint32_t>(displacement));
        if (base == Zero)
            return "@" + (name.empty() ? std::to_string(displacement) : name);
        return name.empty() ? fmt::format("{}({})", displacement, baseNames[base]) : name;
    }

    std::string unindexed(const Operand& operand, const OperandSpec& spec) const {
        switch (operand.mode) {
        case Mode::Register:
            return fmt::format("{}{}", spec.isFloat && operand.scale == 0 ? 'f' : 'r',
                               operand.base);
        case Mode::Immediate:
            if (immediateNamer_ && !spec.isFloat && spec.bytes == 4)
                if (const std::string name = immediateNamer_(operand.displacement); !name.empty())
                    return "$" + name;
            return immediate(operand, spec);
        case Mode::TopOfStack: return "tos";
        case Mode::Relative: return relative(operand.displacement, operand.base);
        case Mode::MemoryRelative:
            return fmt::format("{}({})", operand.outer,
                               relative(operand.displacement, operand.base));
        case Mode::External: return fmt::format("ext({})+{}", operand.displacement, operand.outer);
        }
        return "";
    }

    std::uint32_t address_;
    const AddressNamer& namer_;
    const AddressNamer& immediateNamer_;
};

} // namespace

std::string disassemble(const Instruction& instruction, std::uint32_t address,
                        const AddressNamer& namer, const AddressNamer& immediateNamer) {
    const Printer printer(address, namer, immediateNamer);
    const Opcode& opcode = *instruction.opcode;
    std::string text = opcode.mnemonic;
    std::size_t generals = 0, others = 0;
    for (const OperandSpec& spec : opcode.operands()) {
        const char separator = generals + others == 0 ? ' ' : ',';
        const std::string operand =
            spec.kind == OperandKind::General
                ? printer.general(instruction.general[generals++], spec)
                : printer.implied(instruction.implied[others++], spec.kind, opcode);
        if (!operand.empty())
            text += separator + operand;
    }
    return text;
}

} // namespace multimax::ns32000
