// Instructions, relaxation and layout. The expected bytes follow from the instruction formats.
#include "tests/assembler/assembling.hpp"
#include "tests/catch.hpp"

using namespace multimax;
using namespace multimax::assembler;
using namespace multimax::testing;
using Catch::Contains;
using Catch::EndsWith;
using Catch::StartsWith;

namespace {

// Format 4 is source (5), destination (5), operation (4), size (2), low byte first.
std::string movdToR1(unsigned sourceMode, const std::string& extension = "") {
    const unsigned word = sourceMode << 11 | 1 << 6 | 0b0101 << 2 | 0b11;
    return fmt::format("{:02x}{:02x}{}", word & 0xFF, word >> 8, extension);
}

} // namespace

TEST_CASE("every addressing mode") {
    CHECK(assembled("movd r6,r1") == movdToR1(0b00110));
    CHECK(assembled("movd 5(r2),r1") == movdToR1(0b01010, "05"));
    CHECK(assembled("movd (r2),r1") == movdToR1(0b01010, "00"));
    CHECK(assembled("movd (1+2)*3(r2),r1") == movdToR1(0b01010, "09"));
    CHECK(assembled("movd 5(6(sp)),r1") == movdToR1(0b10001, "0605"));
    CHECK(assembled("movd 0x11223344,r1") == movdToR1(0b10100, "11223344"));
    CHECK(assembled("movd $-2,r1") == movdToR1(0b10100, "fffffffe"));
    CHECK(assembled("movd @0xFFFC0000,r1") == movdToR1(0b10101, "fffc0000"));
    CHECK(assembled("movd ext(3)-2,r1") == movdToR1(0b10110, "037e"));
    CHECK(assembled("movd tos,r1") == movdToR1(0b10111));
    CHECK(assembled("movd -4(fp),r1") == movdToR1(0b11000, "7c"));
    CHECK(assembled("nop; movd 7(pc),r1") == "a2" + movdToR1(0b11011, "07"));
    CHECK(assembled("\tMovD  5 ( SB ) [ R3 : W ] , R1") == movdToR1(0b11101, "d305"));
}

TEST_CASE("a label in each kind of operand") {
    const auto after = [](const std::string& operand) {
        return assembled("x: nop; movd " + operand + ",r1", 0x20).substr(2);
    };
    CHECK(after("x") == movdToR1(0b11011, "7f"));
    CHECK(after("x+3(pc)") == movdToR1(0b11011, "02"));
    CHECK(after("x[r2:d]") == movdToR1(0b11110, "da7f"));
    CHECK(after("$x") == movdToR1(0b10100, "00000020"));
    CHECK(after("@x") == movdToR1(0b10101, "20"));
    CHECK(after("x(r0)") == movdToR1(0b01000, "20"));
    CHECK(after(".-x") == movdToR1(0b10100, "00000001"));
    CHECK(assembled("movd later,r1; later = 9") == movdToR1(0b10100, "00000009"));
    CHECK(assembled("movd alias,r1; alias = x; x:") == movdToR1(0b11011, "03"));
    CHECK(assembled("x: movd @x,r1; br x", 0xFFFA0000) == movdToR1(0b10101, "fffa0000ea7a"));
}

TEST_CASE("operands that are not general") {
    CHECK(assembled("movqw -3,r2") == "dd16");
    CHECK(assembled("enter [r1,r4],$12") == "82120c");
    CHECK(assembled("exit [r1,r4]") == "9248");
    CHECK(assembled("movmw 0(r0),0(r1),6") == "ce414200000a");
    CHECK(assembled("extsb r0,r1,3,9") == "ce4c0068");
    CHECK(assembled("lprb upsr,r3") == "6c18");
    CHECK(assembled("movf 0f-2.5,f1") == "be45a0c0200000");
    CHECK(assembled("movl 3,f2") == "be84a04008000000000000");
    CHECK(assembled("movl $-0.5,f2") == "be84a0bfe0000000000000");
}

TEST_CASE("a displacement takes its shortest form") {
    const auto [value, bytes] = GENERATE(table<int, std::string>({{63, "3f"},
                                                                  {64, "8040"},
                                                                  {-64, "40"},
                                                                  {-65, "bfbf"},
                                                                  {8191, "9fff"},
                                                                  {8192, "c0002000"},
                                                                  {-8192, "a000"},
                                                                  {-8193, "ffffdfff"},
                                                                  {0x1FFFFFFF, "dfffffff"}}));
    CHECK(assembled(fmt::format("ret {}", value)) == "12" + bytes);
    CHECK(assembled(fmt::format("ret later; later = {}", value)) == "12" + bytes);
}

TEST_CASE("branches relax at the boundaries") {
    CHECK_THAT(assembled("br x; .space 61; x:"), StartsWith("ea3f00"));
    CHECK_THAT(assembled("br x; .space 62; x:"), StartsWith("ea804100"));
    CHECK_THAT(assembled("br x; .space 8188; x:"), StartsWith("ea9fff00"));
    CHECK_THAT(assembled("br x; .space 8189; x:"), StartsWith("eac000200200"));
    CHECK_THAT(assembled("x: .space 64; br x"), EndsWith("00ea40"));
    CHECK_THAT(assembled("x: .space 65; br x"), EndsWith("00eabfbf"));
    // The second branch's growth pushes the first one's target out of reach.
    CHECK_THAT(assembled("br x; br y; .space 59; x: .space 9; y:"), StartsWith("ea8041ea8047"));
}

TEST_CASE("relaxation ends on long chains and on contradictions") {
    // Each branch is at its limit and spans the next, so one grows in each pass.
    std::string chain;
    constexpr int links = 500;
    for (int n = 0; n < links; ++n)
        chain += fmt::format("b{0}: br t{1}; t{0}: .space 59\n", n, n + 1);
    chain += fmt::format(".space 9; t{}:", links);
    const Executable program = assembleText(chain, "t.s", rawAt(0)).executable;
    const std::uint32_t distance = program.findSymbol("t1")->value;
    CHECK_THAT(toHex(rawImage(program)), StartsWith(fmt::format("eac000{:04x}", distance)));

    CHECK(assembled("a: ret 66-(b-a); b:") == "12803f");
    CHECK_THAT(assembled("a: .space b-a+1; b:"), Contains("never settles"));
}

TEST_CASE("a large program relaxes") {
    const std::string image = assembled(".rept 30000; 1: beq 1f; bne 1b; .align 8; .endr; 1:");
    CHECK(image.size() == 30000 * 16);
    CHECK_THAT(image, EndsWith("0a081a7ea2a2a2a2"));
}

TEST_CASE("the normal layout") {
    const Executable program = assembleText(".data; d: .byte 1; .bss; b: .space 3; .comm c,8,64\n"
                                            ".text; nop; start: .Lx: 1: nop; k = 7",
                                            "t.s")
                                   .executable;
    CHECK(program.sections == std::vector<Section>{{SectionKind::Text, 0x1000, 2, {0xA2, 0xA2}},
                                                   {SectionKind::Data, 0x2000, 1, {1}},
                                                   {SectionKind::Bss, 0x2040, 72, {}}});
    CHECK(program.symbols == std::vector<Symbol>{{"d", 0x2000, true},
                                                 {"b", 0x2040, true},
                                                 {"c", 0x2080, true},
                                                 {"start", 0x1001, true},
                                                 {"k", 7, false}});
    CHECK(program.entry == 0x1001);
    CHECK_THROWS_WITH(assembleText("nop", "t.s"), Contains("no label 'start'"));
    CHECK_THROWS_WITH(assembleText("nop; start = 4", "t.s"), Contains("must label an instruction"));
}

TEST_CASE("the raw layout") {
    CHECK(assembled(".bss; b: .space 9; .data; .byte b; .text; nop", 0x10) == "a212");
    CHECK(assembled("").empty());
    CHECK(assembled("nop", 0xFFFFFFFF) == "a2");
    CHECK_THAT(assembled("nop; nop", 0xFFFFFFFF), Contains("past the end of the address space"));
}

TEST_CASE("operands that an instruction cannot have") {
    const auto [source, message] = GENERATE(table<std::string, std::string>({
        {"addqd 8,r0", "1:7: error: a quick value must be from -8 to 7, not 8"},
        {"movd r0,5", "1:9: error: an immediate cannot be the destination"},
        {"jump 5", "needs an address"},
        {"movd 5[r0:d],r1", "cannot be indexed"},
        {"movb 256,r0", "does not fit an immediate of 8 bits"},
        {"movd @0x20000000,r0", "does not fit a displacement"},
        {"addl f1,f2", "even register"},
        {"meid r0,r3", "even register"},
        {"addf r0,f0", "floating-point register"},
        {"movd f0,r0", "general register"},
        {"movd sp,r0", "only as bases"},
        {"movd 1(2(r0)),r0", "through fp, sp or sb"},
        {"movd 1.5,r0", "expected an integer"},
        {"movf 1e39,f0", "out of range"},
        {"movd r0", "movd takes 2 operands, not 1"},
        {"br 12", "needs a label"},
        {"movmd 0(r0),0(r1),5", "from 1 to 4"},
        {"movsb [w,u]", "not both"},
        {"mov r0,r1", "did you mean 'movd'"},
        {"bispsw 1", "did you mean 'bispsrw'"},
    }));
    CHECK_THAT(assembled(source), Contains(message));
}
