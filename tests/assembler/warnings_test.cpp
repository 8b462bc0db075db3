// Values that are too large, and what assembles with a warning.
#include "tests/assembler/assembling.hpp"
#include "tests/catch.hpp"

#include <fmt/ranges.h>

namespace multimax::testing {
namespace {

std::string warningsOf(std::string_view source) {
    return render(assembler::assembleText(source, "t.s", rawAt(0)).warnings);
}

} // namespace

// The bytes are those that Python's struct module packs.
TEST_CASE("an integer given for a real keeps its value") {
    const auto [source, bytes] = GENERATE(table<std::string, std::string>({
        {".double 12000000000000000000", "00167b0d12d1e443"},
        {".double -12000000000000000000", "00167b0d12d1e4c3"},
        {".double 1000000000000000000000000000000", "ea8ca039593e2946"},
        {".double 0xFFFFFFFFFFFFFFFF", "000000000000f043"},
        {".double -0xC000000000000000", "000000000000e8c3"},
        {".double -9223372036854775808", "000000000000e0c3"},
        {".double 1<<63", "000000000000e043"},
        {"n = 12000000000000000000; .double n", "00167b0d12d1e443"},
        {".double 4000000000*3000000000", "00167b0d12d1e443"},
        {".float 12000000000000000000", "9088265f"},
        {".float -1000000000000000000000000000000", "caf249f1"},
        {"movl 12000000000000000000, f0", "be04a043e4d1120d7b1600"},
        {"movl $n, f0; n = 0xA688906BD8B00000", "be04a043e4d1120d7b1600"},
    }));
    CAPTURE(source);
    CHECK(assembled(source) == bytes);
    CHECK(warningsOf(source).empty());
}

TEST_CASE("an integer that nothing can hold is refused") {
    CHECK_THAT(assembled(".float 1" + std::string(39, '0')), Catch::Contains("out of range"));
    CHECK_THAT(assembled(".double 0x10000000000000000"), Catch::Contains("up to 64 bits"));
    CHECK_THAT(assembled(".quad 18446744073709551616"), Catch::Contains("up to 64 bits"));
}

TEST_CASE("a doubtful value gives one warning, and the nearest sound one gives none") {
    const auto [doubtful, sound, says] = GENERATE(table<std::string, std::string, std::string>({
        {".long 0xFFFFFFFFFFFFFFFF", ".quad 0xFFFFFFFFFFFFFFFF", "taken as -1"},
        {".byte n; n = 1<<64", ".byte n>>56; n = 0xFF<<56", "taken as 0"},
        {".quad -0x8000000000000001", ".quad -0x8000000000000000", "overflows"},
        {".double 1<<32<<33", ".double 1<<32<<32", "overflows"},
        {"movd 18446744073709551615, r0", "movd 4294967295, r0", "taken as -1"},
        {"movqd (1<<64)+1, r0", "movqd ((1<<64)+1)&7, r0", "taken as 1"},
        {".space (1<<64)+4", ".space 4", "taken as 4"},
        {".rept (1<<64)+1; .endr", ".rept 1; .endr", "taken as 1"},
        {"extd r0, 0(r1), r2, 33", "extd r0, 0(r1), r2, 32", "1 to 32, not 33"},
        {"insw r0, r1, r2, n; n = 0", "insw r0, r1, r2, n; n = 1", "1 to 32, not 0"},
        {"extsd 0(r1), r2, 1, 32", "extsd 0(r1), r2, 1, 31", "five bytes"},
        {"movd -0x1F000001(r0), r1", "movd -0x1F000000(r0), r1", "0xe0"},
        {"jump @0xE0FFFFFF", "jump @0xE1000000", "0xe0"},
        {"lshb 8, r0", "lshb 7, r0", "-7 to 7"},
        {"ashd -32, r0", "ashd -31, r0", "-31 to 31"},
        {"sbitd 32, r0", "sbitd 32, 0(r0)", "0 to 31"},
    }));
    CAPTURE(doubtful);
    CHECK(assembler::assembleText(doubtful, "t.s", rawAt(0)).warnings.size() == 1);
    CHECK_THAT(warningsOf(doubtful), Catch::Contains(": warning: ") && Catch::Contains(says));
    CHECK(warningsOf(sound).empty());
}

TEST_CASE("a warning has its place, and changes no byte") {
    CHECK_THAT(warningsOf("nop\n  extd r0, r1, r2, 40"), Catch::StartsWith("t.s:2:20: warning: "));
    CHECK(assembled("extd r0, r1, r2, 40") == "2e830828");
    CHECK(assembled("ret -0x20000000") == "12e0000000");
}

TEST_CASE("warnings are few") {
    CHECK(assembler::assembleText(".rept 99; lshb 9, r0; .endr", "t.s", rawAt(0)).warnings.size() ==
          1);
    const std::string many =
        fmt::format("{}", fmt::join(std::vector<std::string>(21, "lshb 9, r0"), "\n"));
    CHECK(assembler::assembleText(many, "t.s", rawAt(0)).warnings.size() == 20);
    CHECK_THAT(warningsOf(many), Catch::Contains("only 20 warnings"));
}

} // namespace multimax::testing
