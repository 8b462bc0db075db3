// The NS32332 and NS32081 instruction set as one table. The decoder, the disassembler and the
// assembler all work from it.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace multimax::ns32000 {

// clang-format off
enum class Operation : std::uint8_t {
    // Integer
    Mov, Movq, Movx, Movz, Addr, Add, Addq, Addc, Sub, Subc, Neg, Abs, Cmp, Cmpq, Scond,
    And, Or, Xor, Bic, Com, Not, Ash, Lsh, Rot,
    Mul, Mei, Dei, Quo, Rem, Div, Mod, Addp, Subp, Check, Index,
    // Bits and fields
    Tbit, Sbit, Sbiti, Cbit, Cbiti, Ibit, Ffs, Cvtp, Ext, Exts, Ins, Inss,
    // Blocks and strings
    Movm, Cmpm, Movs, Cmps, Skps,
    // Control
    Bcond, Br, Acb, Case, Jump, Jsr, Bsr, Ret, Cxp, Cxpd, Rxp,
    Save, Restore, Enter, Exit, Adjsp, Nop,
    // System
    Lpr, Spr, Bicpsr, Bispsr, Setcfg, Svc, Bpt, Flag, Rett, Reti, Wait, Dia,
    Lmr, Smr, Rdval, Wrval, Movsu, Movus,
    // Floating point
    Movf, Negf, Absf, Addf, Subf, Mulf, Divf, Cmpf,
    Movif, Movlf, Movfl, Round, Trunc, Floor, Lfsr, Sfsr,
};
// clang-format on

// How an operand is written and encoded. "Field" operands lie in the opcode at `shift`; the rest
// follow the index bytes and the general operands' extensions, in the order written.
enum class OperandKind : std::uint8_t {
    General,           // field of 5 bits: an addressing mode
    Quick,             // field of 4 bits: -8 to 7
    Register,          // field of 3 bits: r0 to r7
    ProcessorRegister, // field of 4 bits: see processorRegisterNames
    MmuRegister,       // field of 4 bits: see mmuRegisterNames
    StringOptions,     // field of 3 bits: [b] 1, [w] 2, [u] 6; may be left out
    ConfigOptions,     // field of 8 bits: see configOptionNames
    Displacement,      // a constant
    Branch,            // a displacement from the instruction's first byte
    BlockLength,       // a displacement: (elements - 1) * size
    RegisterList,      // a byte, r0 in bit 0
    ReversedList,      // a byte, r0 in bit 7
    FieldOffset,       // bits 5 to 7 of a byte that it shares with
    FieldLength,       // ... the length less one in bits 0 to 4
};

// What an instruction does with a general operand. Only Read allows an immediate.
enum class Access : std::uint8_t {
    Read,
    Write,
    Modify,
    Address,           // a register holds the address; `tos` is the stack pointer's value
    RegisterOrAddress, // the base of a bit or field: a register stands for itself
};

struct OperandSpec {
    OperandKind kind = OperandKind::General;
    std::uint8_t shift = 0;
    Access access = Access::Read;
    std::uint8_t bytes = 0; // of a general operand's value, and so of its immediate
    bool isFloat = false;   // register mode means f0 to f7
};

// One mnemonic.
struct Opcode {
    std::string mnemonic;
    Operation operation = Operation::Nop;
    std::uint32_t pattern = 0; // the opcode with every field zero, first byte lowest
    std::uint16_t mask = 0;    // the bits of the first two bytes that identify it
    std::uint8_t length = 0;   // of the opcode: 1 to 3 bytes
    std::uint8_t size = 0;     // the integer size in the mnemonic, or 0
    std::uint8_t floatSize = 0;
    std::uint8_t variant = 0; // the condition of Bcond and Scond; 1 for a translating string form
    std::uint8_t operandCount = 0;
    std::array<OperandSpec, 4> specs{};

    std::span<const OperandSpec> operands() const { return {specs.data(), operandCount}; }
};

std::span<const Opcode> instructionTable();

// Null if the lower-case mnemonic, or the instruction that starts with these bytes, is undefined.
const Opcode* findMnemonic(std::string_view mnemonic);
const Opcode* findOpcode(std::uint8_t first, std::uint8_t second);

// The width of a field operand, or 0 for one that follows the opcode.
constexpr unsigned fieldBits(OperandKind kind) {
    switch (kind) {
    case OperandKind::General: return 5;
    case OperandKind::Quick:
    case OperandKind::ProcessorRegister:
    case OperandKind::MmuRegister: return 4;
    case OperandKind::Register:
    case OperandKind::StringOptions: return 3;
    case OperandKind::ConfigOptions: return 8;
    default: return 0;
    }
}

// By field value; an empty name marks a reserved value.
inline constexpr std::array<std::string_view, 16> processorRegisterNames = {
    "us", "", "", "", "", "", "", "", "fp", "sp", "sb", "", "", "psr", "intbase", "mod"};
inline constexpr std::array<std::string_view, 16> mmuRegisterNames = {
    "", "", "", "", "", "", "", "", "", "mcr", "msr", "tear", "ptb0", "ptb1", "ivar0", "ivar1"};

// By bit number.
inline constexpr std::array<std::string_view, 8> configOptionNames = {"i",  "f",  "m",  "c",
                                                                      "ff", "fm", "fc", "p"};

// The values of a general operand's field.
namespace mode_code {
inline constexpr unsigned registerDirect = 0x00;   // + register
inline constexpr unsigned registerRelative = 0x08; // + register
inline constexpr unsigned memoryRelative = 0x10;   // + 0 fp, 1 sp, 2 sb
inline constexpr unsigned reserved = 0x13;
inline constexpr unsigned immediate = 0x14;
inline constexpr unsigned absolute = 0x15;
inline constexpr unsigned external = 0x16;
inline constexpr unsigned topOfStack = 0x17;
inline constexpr unsigned memorySpace = 0x18; // + 0 fp, 1 sp, 2 sb, 3 pc
inline constexpr unsigned scaledIndex = 0x1C; // + log2 of the scale
} // namespace mode_code

} // namespace multimax::ns32000
