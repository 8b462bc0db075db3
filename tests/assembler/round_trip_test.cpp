// The assembler against the disassembler.
#include "compiler/assembler/disassembly.hpp"
#include "emulator/ns32000/disassembler.hpp"
#include "support/coff.hpp"
#include "tests/assembler/assembling.hpp"
#include "tests/catch.hpp"

#include <random>

using namespace multimax;
using namespace multimax::assembler;
using namespace multimax::ns32000;
using namespace multimax::testing;
using Catch::Contains;

namespace {

// Writes valid operands the way the disassembler prints them.
class OperandWriter {
public:
    static constexpr int modes = 10;

    std::string write(const Opcode& opcode, const OperandSpec& spec, int mode) {
        switch (spec.kind) {
        case OperandKind::General: return general(spec, mode);
        case OperandKind::Quick: return number(-8, 7);
        case OperandKind::Register: return "r" + number(0, 7);
        case OperandKind::ProcessorRegister: return pick({"us", "sp", "psr", "intbase", "mod"});
        case OperandKind::MmuRegister: return pick({"mcr", "ptb0", "ivar1"});
        case OperandKind::StringOptions: return pick({"[b]", "[w]", "[u]", "[b,w]", "[b,u]"});
        case OperandKind::ConfigOptions: return pick({"[]", "[i,m]", "[f,ff,p]"});
        case OperandKind::Displacement: return displacement();
        case OperandKind::Branch: return displacement() + "(pc)";
        case OperandKind::BlockLength: return number(1, 16 / opcode.size);
        case OperandKind::FieldOffset: return number(0, 7);
        case OperandKind::FieldLength: return number(1, 32);
        default: return pick({"[]", "[r0]", "[r1,r2,r7]"});
        }
    }

private:
    std::int64_t between(std::int64_t lowest, std::int64_t highest) {
        return lowest + static_cast<std::int64_t>(random_() % (highest - lowest + 1));
    }
    std::string number(std::int64_t lowest, std::int64_t highest) {
        return std::to_string(between(lowest, highest));
    }
    std::string signedNumber(std::int64_t bits) {
        return number(-(std::int64_t{1} << (bits - 1)), (std::int64_t{1} << (bits - 1)) - 1);
    }
    std::string displacement() { return signedNumber(between(5, 30)); }
    std::string pick(const std::vector<std::string>& choices) {
        return choices[random_() % choices.size()];
    }

    std::string general(const OperandSpec& spec, int mode) {
        if (mode == 0)
            return (spec.isFloat ? "f" : "r") + pick({"0", "2", "4", "6"});
        if (mode == 1 && spec.access == Access::Read)
            return spec.isFloat ? (spec.bytes == 4 ? "0f" : "0d") + number(-999, 999) + ".25"
                                : signedNumber(8 * spec.bytes);
        if (mode >= 2 && mode < 8)
            return memory(mode - 2);
        std::string text = mode == 8 ? "r" + number(0, 7) : memory(between(0, 5));
        text += "[r" + number(0, 7);
        return text + pick({":b]", ":w]", ":d]", ":q]"});
    }

    std::string memory(std::int64_t mode) {
        const std::string first = displacement(), second = displacement();
        switch (mode) {
        case 0: return first + "(r" + number(0, 7) + ")";
        case 1: return first + pick({"(fp)", "(sp)", "(sb)", "(pc)"});
        case 2: return first + "(" + second + pick({"(fp))", "(sp))", "(sb))"});
        case 3: return "@" + first;
        case 4: return "ext(" + first + ")+" + second;
        default: return "tos";
        }
    }

    std::mt19937_64 random_{32332};
};

std::string printed(const std::string& hex) {
    const std::string text = fromHex(hex);
    const std::vector<std::uint8_t> bytes(text.begin(), text.end());
    Instruction instruction;
    if (decode(bytes, instruction) != DecodeStatus::Ok || instruction.length != bytes.size())
        return "not one instruction: " + hex;
    return disassemble(instruction);
}

} // namespace

TEST_CASE("every opcode in every mode reads back as it was written") {
    OperandWriter writer;
    for (const Opcode& opcode : instructionTable()) {
        for (int round = 0; round < 3 * OperandWriter::modes; ++round) {
            std::string text = opcode.mnemonic;
            int mode = round;
            char separator = ' ';
            for (const OperandSpec& spec : opcode.operands()) {
                text += separator + writer.write(opcode, spec, mode % OperandWriter::modes);
                separator = ',';
                mode += round / OperandWriter::modes;
            }
            INFO(text);
            REQUIRE(printed(assembled(text)) == text);
        }
    }
}

TEST_CASE("random bytes assemble back") {
    std::mt19937 random(32081);
    for (int round = 0; round < 300; ++round) {
        std::string bytes(random() % 400, '\0');
        for (char& byte : bytes)
            byte = static_cast<char>(random());
        REQUIRE(assembled(disassembleRaw(bytes)) == toHex(bytes));
    }
}

TEST_CASE("what the assembler would write otherwise stays as bytes") {
    CHECK_THAT(disassembleRaw(fromHex("128004")),
               Contains(".byte   0x12,0x80,0x04") && Contains("ret 4"));
    CHECK_THAT(disassembleRaw(fromHex("12c000")), Contains("truncated"));
    CHECK_THAT(disassembleRaw(fromHex("fea2a2")), Contains("undefined") && Contains("nop"));
}

TEST_CASE("a branch that is long only because it is long keeps its size") {
    const std::string bytes = fromHex("ea8040") + std::string(62, '\xA2');
    CHECK(assembled(disassembleRaw(bytes)) == toHex(bytes));
}

TEST_CASE("an executable comes back with its layout and names") {
    const Options options = GENERATE(Options{}, rawAt(0xFFFA0000));
    const Executable original = assembleText(R"(
        size = 12
        helper: ret 0
        start:  movd count,r0
        1:      bsr helper
                acbd -1,@buffer,1b
        .data
        count:  .long 3, start
        text:   .asciz "a \"quoted\" # line\n"
        .bss
                .align 256
        buffer: .space size
        last:)",
                                             "t.s", options)
                                    .executable;
    const std::string text = disassembleExecutable(readCoff(writeCoff(original), "t"));
    CHECK_THAT(text, Contains("movd    count,r0") && Contains("bsr     helper") &&
                         Contains("@buffer,.L") && Contains(".asciz"));
    const Executable again = assembleText(text, "t.s", options).executable;
    CHECK(again.sections == original.sections);
    CHECK(again.entry == original.entry);
    CHECK_THAT(again.symbols, Catch::UnorderedEquals(original.symbols));
}
