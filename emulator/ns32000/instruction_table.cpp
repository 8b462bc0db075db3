#include "emulator/ns32000/instruction_table.hpp"

#include <algorithm>
#include <unordered_map>
#include <vector>

namespace multimax::ns32000 {
namespace {

using Kind = OperandKind;
using Specs = std::initializer_list<OperandSpec>;

// Placeholders for the sizes that a mnemonic's letters choose.
constexpr std::uint8_t integerSize = 0x80, realSize = 0x81, twiceIntegerSize = 0x82;

constexpr OperandSpec general(Access access, std::uint8_t bytes = integerSize) {
    return {Kind::General, 0, access, bytes, false};
}
constexpr OperandSpec floating(Access access, std::uint8_t bytes = realSize) {
    return {Kind::General, 0, access, bytes, true};
}

constexpr std::array<std::string_view, 14> conditions = {"eq", "ne", "cs", "cc", "hi", "ls", "gt",
                                                         "le", "fs", "fc", "lo", "hs", "lt", "ge"};

// The patterns of the architecture's numbered formats, by operation number.
constexpr std::uint32_t format0(unsigned op) {
    return op << 4 | 0x0A;
}
constexpr std::uint32_t format1(unsigned op) {
    return op << 4 | 0x02;
}
constexpr std::uint32_t format2(unsigned op) {
    return op << 4 | 0x0C;
}
constexpr std::uint32_t format3(unsigned op) {
    return op << 7 | 0x7C;
}
constexpr std::uint32_t format4(unsigned op) {
    return op << 2;
}
constexpr std::uint32_t format8(unsigned op) {
    return (op & 4) << 8 | (op & 3) << 6 | 0x2E;
}
constexpr std::uint32_t format9(unsigned op) {
    return op << 11 | 0x3E;
}
template <std::uint32_t FirstByte>
constexpr std::uint32_t prefixed(unsigned op) {
    return op << 10 | FirstByte;
}
constexpr auto format5 = prefixed<0x0E>, format6 = prefixed<0x4E>, format7 = prefixed<0xCE>,
               format11 = prefixed<0xBE>, format14 = prefixed<0x1E>;

class Table {
public:
    Table();

    std::vector<Opcode> opcodes;
    std::vector<std::uint16_t> byFirstBytes; // an index into `opcodes` plus one, or 0

private:
    using enum Operation;
    using enum Access;

    static constexpr OperandSpec source = general(Read), destination = general(Write);
    static constexpr OperandSpec modified = general(Modify), address = general(Address);
    static constexpr OperandSpec base = general(RegisterOrAddress), count = general(Read, 1);
    static constexpr OperandSpec quick{Kind::Quick, 7}, reg{Kind::Register, 11};
    static constexpr OperandSpec displacement{Kind::Displacement}, target{Kind::Branch};
    static constexpr OperandSpec list{Kind::RegisterList}, reversedList{Kind::ReversedList};
    static constexpr OperandSpec fieldOffset{Kind::FieldOffset}, fieldLength{Kind::FieldLength};

    // In a name, '*' stands for each integer size letter and '%' for each float size letter.
    void add(const std::string& name, Operation operation, std::uint32_t pattern, Specs specs = {},
             unsigned variant = 0, std::string_view sizes = "bwd");
    void finish(Opcode opcode);
    void addControl();
    void addInteger();
    void addBitsAndStrings();
    void addSystem();
    void addFloatingPoint();
};

std::uint8_t opcodeLength(std::uint32_t pattern) {
    const unsigned low = pattern & 0xF;
    return low == 0x2 || low == 0xA ? 1 : low == 0xE ? 3 : 2;
}

void Table::add(const std::string& name, Operation operation, std::uint32_t pattern, Specs specs,
                unsigned variant, std::string_view sizes) {
    const bool hasSize = name.find('*') != std::string::npos;
    const bool hasFloatSize = name.find('%') != std::string::npos;
    for (const char sizeLetter : hasSize ? sizes : "-") {
        for (const char floatLetter : std::string_view(hasFloatSize ? "fl" : "-")) {
            Opcode opcode{name, operation, pattern};
            std::ranges::replace(opcode.mnemonic, '*', sizeLetter);
            std::ranges::replace(opcode.mnemonic, '%', floatLetter);
            opcode.length = opcodeLength(pattern);
            opcode.variant = static_cast<std::uint8_t>(variant);
            if (hasSize) {
                opcode.size = sizeLetter == 'b' ? 1 : sizeLetter == 'w' ? 2 : 4;
                opcode.pattern |= (opcode.size - 1U) << (opcode.length == 3 ? 8 : 0);
            }
            if (hasFloatSize)
                opcode.floatSize = floatLetter == 'f' ? 4 : 8;
            if (floatLetter == 'f')
                opcode.pattern |= hasSize ? 0x400 : 0x100;
            opcode.operandCount = static_cast<std::uint8_t>(specs.size());
            std::ranges::copy(specs, opcode.specs.begin());
            finish(std::move(opcode));
        }
    }
}

// Resolves the operands' sizes and places, and enters the opcode in the look-up table.
void Table::finish(Opcode opcode) {
    unsigned fields = opcode.length == 1 ? 0xFF00 : 0;
    unsigned nextGeneral = opcode.length * 8U - (opcode.operation == Sfsr ? 10 : 5);
    for (OperandSpec& spec : std::span(opcode.specs).first(opcode.operandCount)) {
        if (spec.kind == Kind::General) {
            spec.shift = static_cast<std::uint8_t>(nextGeneral);
            nextGeneral -= 5;
        }
        spec.bytes = spec.bytes == integerSize        ? opcode.size
                     : spec.bytes == realSize         ? opcode.floatSize
                     : spec.bytes == twiceIntegerSize ? static_cast<std::uint8_t>(2 * opcode.size)
                                                      : spec.bytes;
        fields |= ((1U << fieldBits(spec.kind)) - 1) << spec.shift;
    }
    fields &= 0xFFFF;
    opcode.mask = static_cast<std::uint16_t>(~fields);
    const unsigned fixed = opcode.pattern & opcode.mask;
    opcodes.push_back(std::move(opcode));
    unsigned subset = 0;
    do {
        byFirstBytes[fixed | subset] = static_cast<std::uint16_t>(opcodes.size());
        subset = (subset - fields) & fields;
    } while (subset != 0);
}

void Table::addControl() {
    for (unsigned code = 0; code < conditions.size(); ++code) {
        const std::string condition(conditions[code]);
        add("b" + condition, Bcond, format0(code), {target}, code);
        add("s" + condition + "*", Scond, format2(3) | code << 7, {destination}, code);
    }
    // Codes 14 and 15 are the conditions "always" and "never".
    add("br", Br, format0(14), {target});
    add("bn", Bcond, format0(15), {target}, 15);
    add("st*", Scond, format2(3) | 14 << 7, {destination}, 14);
    add("sf*", Scond, format2(3) | 15 << 7, {destination}, 15);
    add("bsr", Bsr, format1(0), {target});
    add("ret", Ret, format1(1), {displacement});
    add("cxp", Cxp, format1(2), {displacement});
    add("rxp", Rxp, format1(3), {displacement});
    add("save", Save, format1(6), {list});
    add("restore", Restore, format1(7), {reversedList});
    add("enter", Enter, format1(8), {list, displacement});
    add("exit", Exit, format1(9), {reversedList});
    add("nop", Nop, format1(10));
    add("acb*", Acb, format2(4), {quick, modified, target});
    add("cxpd", Cxpd, format3(0) | 3, {general(Address, 4)});
    add("jump", Jump, format3(4) | 3, {general(Address, 4)});
    add("adjsp*", Adjsp, format3(10), {source});
    add("jsr", Jsr, format3(12) | 3, {general(Address, 4)});
    add("case*", Case, format3(14), {source});
}

void Table::addInteger() {
    add("addq*", Addq, format2(0), {quick, modified});
    add("cmpq*", Cmpq, format2(1), {quick, source});
    add("movq*", Movq, format2(5), {quick, destination});
    add("add*", Add, format4(0), {source, modified});
    add("cmp*", Cmp, format4(1), {source, source});
    add("bic*", Bic, format4(2), {source, modified});
    add("addc*", Addc, format4(4), {source, modified});
    add("mov*", Mov, format4(5), {source, destination});
    add("or*", Or, format4(6), {source, modified});
    add("sub*", Sub, format4(8), {source, modified});
    add("addr", Addr, format4(9) | 3, {general(Address, 4), general(Write, 4)});
    add("and*", And, format4(10), {source, modified});
    add("subc*", Subc, format4(12), {source, modified});
    add("xor*", Xor, format4(14), {source, modified});
    add("rot*", Rot, format6(0), {count, modified});
    add("ash*", Ash, format6(1), {count, modified});
    add("lsh*", Lsh, format6(5), {count, modified});
    add("neg*", Neg, format6(8), {source, destination});
    add("not*", Not, format6(9), {source, destination});
    add("subp*", Subp, format6(11), {source, modified});
    add("abs*", Abs, format6(12), {source, destination});
    add("com*", Com, format6(13), {source, destination});
    add("addp*", Addp, format6(15), {source, modified});
    add("movx*w", Movx, format7(4), {source, general(Write, 2)}, 0, "b");
    add("movz*w", Movz, format7(5), {source, general(Write, 2)}, 0, "b");
    add("movz*d", Movz, format7(6), {source, general(Write, 4)}, 0, "bw");
    add("movx*d", Movx, format7(7), {source, general(Write, 4)}, 0, "bw");
    add("mul*", Mul, format7(8), {source, modified});
    add("mei*", Mei, format7(9), {source, general(Modify, twiceIntegerSize)});
    add("dei*", Dei, format7(11), {source, general(Modify, twiceIntegerSize)});
    add("quo*", Quo, format7(12), {source, modified});
    add("rem*", Rem, format7(13), {source, modified});
    add("mod*", Mod, format7(14), {source, modified});
    add("div*", Div, format7(15), {source, modified});
    add("check*", Check, format8(3), {reg, address, source});
    add("index*", Index, format8(4), {reg, source, source});
}

void Table::addBitsAndStrings() {
    add("tbit*", Tbit, format4(13), {source, base});
    add("cbit*", Cbit, format6(2), {source, base});
    add("cbiti*", Cbiti, format6(3), {source, base});
    add("sbit*", Sbit, format6(6), {source, base});
    add("sbiti*", Sbiti, format6(7), {source, base});
    add("ibit*", Ibit, format6(14), {source, base});
    add("inss*", Inss, format7(2), {source, base, fieldOffset, fieldLength});
    add("exts*", Exts, format7(3), {base, destination, fieldOffset, fieldLength});
    add("ext*", Ext, format8(0), {reg, base, destination, displacement});
    add("cvtp", Cvtp, format8(1) | 0x300, {reg, general(Address, 4), general(Write, 4)});
    add("ins*", Ins, format8(2), {reg, source, base, displacement});
    add("ffs*", Ffs, format8(5), {source, general(Modify, 1)});

    add("movm*", Movm, format7(0), {address, address, {Kind::BlockLength}});
    add("cmpm*", Cmpm, format7(1), {address, address, {Kind::BlockLength}});
    const auto addString = [&](const std::string& name, Operation operation, unsigned op) {
        constexpr OperandSpec options{Kind::StringOptions, 16};
        add(name + "*", operation, format5(op), {options});
        add(name + "t", operation, format5(op) | 0x8000, {options}, 1);
        opcodes.back().size = 1;
    };
    addString("movs", Movs, 0);
    addString("cmps", Cmps, 1);
    addString("skps", Skps, 3);
}

void Table::addSystem() {
    constexpr OperandSpec processorRegister{Kind::ProcessorRegister, 7};
    constexpr OperandSpec mmuRegister{Kind::MmuRegister, 15};
    add("rett", Rett, format1(4), {displacement});
    add("reti", Reti, format1(5));
    add("wait", Wait, format1(11));
    add("dia", Dia, format1(12));
    add("flag", Flag, format1(13));
    add("svc", Svc, format1(14));
    add("bpt", Bpt, format1(15));
    add("spr*", Spr, format2(2), {processorRegister, destination});
    add("lpr*", Lpr, format2(6), {processorRegister, source});
    add("bicpsr*", Bicpsr, format3(2), {source}, 0, "bw");
    add("bispsr*", Bispsr, format3(6), {source}, 0, "bw");
    add("setcfg", Setcfg, format5(2) | 0x300, {{Kind::ConfigOptions, 15}});
    add("movsu*", Movsu, format8(6) | 1 << 11, {address, address});
    add("movus*", Movus, format8(6) | 3 << 11, {address, address});
    add("rdval", Rdval, format14(0) | 0x300, {general(Address, 4)});
    add("wrval", Wrval, format14(1) | 0x300, {general(Address, 4)});
    add("lmr", Lmr, format14(2) | 0x300, {mmuRegister, general(Read, 4)});
    add("smr", Smr, format14(3) | 0x300, {mmuRegister, general(Write, 4)});
}

void Table::addFloatingPoint() {
    add("mov*%", Movif, format9(0), {source, floating(Write)});
    add("lfsr", Lfsr, format9(1) | 0x700, {general(Read, 4)});
    add("movlf", Movlf, format9(2) | 0x600, {floating(Read, 8), floating(Write, 4)});
    add("movfl", Movfl, format9(3) | 0x300, {floating(Read, 4), floating(Write, 8)});
    add("round%*", Round, format9(4), {floating(Read), destination});
    add("trunc%*", Trunc, format9(5), {floating(Read), destination});
    add("sfsr", Sfsr, format9(6) | 0x700, {general(Write, 4)});
    add("floor%*", Floor, format9(7), {floating(Read), destination});
    add("add%", Addf, format11(0), {floating(Read), floating(Modify)});
    add("mov%", Movf, format11(1), {floating(Read), floating(Write)});
    add("cmp%", Cmpf, format11(2), {floating(Read), floating(Read)});
    add("sub%", Subf, format11(4), {floating(Read), floating(Modify)});
    add("neg%", Negf, format11(5), {floating(Read), floating(Write)});
    add("div%", Divf, format11(8), {floating(Read), floating(Modify)});
    add("mul%", Mulf, format11(12), {floating(Read), floating(Modify)});
    add("abs%", Absf, format11(13), {floating(Read), floating(Write)});
}

Table::Table() : byFirstBytes(0x10000) {
    addControl();
    addInteger();
    addBitsAndStrings();
    addSystem();
    addFloatingPoint();
}

const Table& table() {
    static const Table instance;
    return instance;
}

} // namespace

std::span<const Opcode> instructionTable() {
    return table().opcodes;
}

const Opcode* findMnemonic(std::string_view mnemonic) {
    static const auto byName = [] {
        std::unordered_map<std::string_view, const Opcode*> names;
        for (const Opcode& opcode : instructionTable())
            names.emplace(opcode.mnemonic, &opcode);
        return names;
    }();
    const auto found = byName.find(mnemonic);
    return found == byName.end() ? nullptr : found->second;
}

const Opcode* findOpcode(std::uint8_t first, std::uint8_t second) {
    const Table& all = table();
    const unsigned index = all.byFirstBytes[first | second << 8];
    return index == 0 ? nullptr : &all.opcodes[index - 1];
}

} // namespace multimax::ns32000
