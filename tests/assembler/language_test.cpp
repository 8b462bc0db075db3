// Expressions, directives, macros, errors and limits.
#include "tests/assembler/assembling.hpp"
#include "tests/catch.hpp"
#include "tests/scratch_folder.hpp"

#include <fmt/ranges.h>

using namespace multimax;
using namespace multimax::assembler;
using namespace multimax::testing;
using Catch::Contains;

TEST_CASE("expressions follow C") {
    CHECK(assembled(".byte 1+2*3, (1+2)*3, 1<<2+1, 6&3|8, 5^1, -7/2, -7%2") == "0709080a04fdff");
    CHECK(assembled(".byte 2<3, 2>=3, 1==1&&2!=2, 0||5, !4, ~1, 0?1:2?3:4") == "0100000100fe03");
    CHECK(assembled(".byte 0x1F, 0b101, 017, 'a', 'b, '\\n', '#', ';', ','") ==
          "1f050f61620a233b2c");
    CHECK(assembled(".byte 0 && 1/0, z ? 8/z : 3; z = 0") == "0003");
    CHECK(assembled(".quad (1<<63)/-1, 1<<64") == "00000000000000800000000000000000");
}

TEST_CASE("symbols and labels") {
    CHECK(assembled(".byte n; n = 1; .byte n; .set n, n+1; .byte n") == "010102");
    CHECK(assembled(".byte a; a = b*2; .equ b, e-s; s: br s; e:") == "04ea00");
    CHECK(assembled("1: .byte 1b, 1f; 1: .byte 1b, 1f; 1:") == "00020204");
    CHECK(assembled("a = 1; A = 2; .byte a, A, .") == "010202");
    CHECK(assembled("t: .long x, x; .if .-t == 8; x: nop; .endif") == "0800000008000000a2");
    CHECK(assembled(".byte x; x = y; .rept 100000; x = x+z; .endr; .byte x>>16; y = 0; z = 1") ==
          "0001");
}

TEST_CASE("data directives") {
    CHECK(assembled(".word 0x102; .short -1; .long 0x1020304; .int 1") ==
          "0201ffff0403020101000000");
    CHECK(assembled(".float 1.5; .single 2; .double 0d-2.0") == "0000c03f0000004000000000000000c0");
    CHECK(assembled(R"(.ascii "a#;\"", "\x41\101\\"; .asciz "é"; .string "")") ==
          "61233b2241415cc3a90000");
    CHECK(assembled(".space 2,7; .skip 1; .zero n; .fill 2,2,0x102; n = 1") == "0707000002010201");
    CHECK(assembled("nop; .align 4; .byte 1; .p2align 1,9; .data; .balign 8") ==
          "a2a2a2a201090000");
    CHECK(assembled("nop; .org 3,1; . = .+1; nop", 0x100) == "a2010100a2");
    CHECK(assembled(".section .rodata; .byte 1; .section .text,\"ax\"; .globl x; nop") == "a201");
    CHECK(assembled("nop /* a\n nop */ ; .byte /* # */ 1 # /* \nnop") == "a201a2");
}

TEST_CASE("macros") {
    CHECK(assembled(".macro m a, b=2; .byte \\a, \\b; .endm; m 1; M 3, 4; m b=5, a=6") ==
          "010203040605");
    CHECK(assembled(".macro op name, words; op_\\name\\(): length_\\name = \\words; .endm\n"
                    "nop; op add, 3; .byte op_add, length_add") == "a20103");
    CHECK(assembled(".macro m; l\\@: .byte \\@; .endm; m; m; .byte l1") == "000101");
    CHECK(assembled(".macro m list, x; save \\list; jump \\x; .endm; m [r0,r1], 4(r0)[r1:d]") ==
          assembled("save [r0,r1]; jump 4(r0)[r1:d]"));
    CHECK(assembled(R"(.macro m s; .ascii \s, "<\s\n"; .endm; m "a,b")") == "612c623c612c620a");
    CHECK(assembled(".macro down n; .if \\n == 0; .exitm; .endif; .byte \\n; down \\n-1; .endm\n"
                    "down 3") == "030201");
    CHECK(assembled(".macro m first, rest:vararg; .byte \\rest, \\first; .endm; m 1,2,3") ==
          "020301");
    CHECK(assembled(".macro outer n; .macro \\n x; .byte \\x\\()0; .endm; .endm; outer in; in 1") ==
          "0a");
    CHECK(assembled(".macro nop; .byte 1; .endm; nop; .purgem nop; nop") == "01a2");
    CHECK(assembled(".macro spin; 1: br 1b; .endm; spin; spin") == "ea00ea00");
}

TEST_CASE("repetitions and conditionals") {
    CHECK(assembled("n = 0; .rept 2; .irp x,4,8; .byte \\x+n; .endr; n = n+1; .endr") ==
          "04080509");
    CHECK(assembled(".rept 0; bad; .endr; .rept 1<<60; .endr; nop") == "a2");
    CHECK(assembled(".if 0; .if bad; .else; ?; .endif; .elseif 1; .byte 1; .else; bad; .endif") ==
          "01");
    CHECK(assembled(".ifdef a; .byte 1; .endif; a: .ifndef a; .byte 2; .else; .byte 3; .endif") ==
          "03");
    CHECK(assembled(".macro m x; .ifb \\x; .byte 1; .endif; .ifnb \\x; .byte 2; .endif\n"
                    ".ifc \\x,r0; .byte 3; .endif; .endm; m; m r0; m r1") == "01020302");
}

TEST_CASE("files, folders and defines") {
    const ScratchFolder folder;
    folder.write("é b/near.s", ".byte 1");
    folder.write("library/near.s", ".byte 9");
    folder.write("library/far.s", "\xEF\xBB\xBF.byte N\r\n.byte 3\r\n\x1A");
    const std::string main = folder.write("é b/main.s", ".include \"near.s\"\r.include \"far.s\"");
    Options options = rawAt(0);
    CHECK_THROWS_WITH(assembleFile(main, options), Contains("cannot find the file 'far.s'"));
    options.includeFolders = {folder.path("library")};
    CHECK_THROWS_WITH(assembleFile(main, options),
                      Contains("far.s:1:7:") && Contains("included from " + main + ":2"));
    options.defines["N"] = 2;
    CHECK(toHex(rawImage(assembleFile(main, options).executable)) == "010203");
    CHECK_THROWS_WITH(assembleFile(folder.write("self.s", ".include \"self.s\"")),
                      Contains("include itself"));
    CHECK_THROWS_AS(assembleFile(folder.path("absent.s")), InputError);
    CHECK(assembled("\u00A0.ascii\u00A0\"\u00A0\"") == "c2a0");
    CHECK(assembled(std::string("\xFF\xFEn\0o\0p\0", 8)) == "a2");
}

TEST_CASE("errors come in source order with their places") {
    CHECK(assembled("count: br cuont\n.macro m x\n addqd \\x,r0\n.endm\n m 9\ncount:") ==
          "t.s:1:11: error: undefined symbol 'cuont'; did you mean 'count'?\n"
          "    count: br cuont\n"
          "              ^\n"
          "t.s:3: error: a quick value must be from -8 to 7, not 9\n"
          "     addqd \\x,r0\n"
          "  note: in macro 'm', called from t.s:5\n"
          "t.s:6:1: error: 'count' is already defined at t.s:1\n"
          "    count:\n"
          "    ^\n");
}

TEST_CASE("mistakes and limits") {
    const auto [source, message] = GENERATE(table<std::string, std::string>({
        {".byte 256", "256 does not fit in 8 bits"},
        {".byte x; x = -129", "-129 does not fit in 8 bits"},
        {".byte 1/z; z = 0", "division by zero"},
        {".if 1/0; .endif", "division by zero"},
        {".byte 09", "is not a decimal"},
        {"a = b; b = a", "in terms of itself"},
        {"br 1b", "no label '1:' before"},
        {"1: br 1f", "no label '1:' after"},
        {"r0: nop", "is a register"},
        {".if later; .endif; later = 1", "must be known here"},
        {".if 1", "no .endif"},
        {".endif", "has no .if"},
        {".if 1; .else; .else; .endif", "cannot follow .else"},
        {".macro m", "no .endm"},
        {".macro m a; .endm; m 1,2", "at most 1 argument"},
        {".macro m a:req; .endm; m", "needs an argument for 'a'"},
        {".exitm", "not inside a macro"},
        {".error \"too big\"", "error: too big"},
        {".ascii \"a", "no closing quote"},
        {"/* nop", "never closed"},
        {".bss; nop", "holds only zeros"},
        {"nop; .org 0", "back by 1"},
        {".space -1", "cannot reserve -1"},
        {".align 3", "power of two"},
        {".asci \"\"", "did you mean '.ascii'"},
        {std::string("nop\0", 4), "zero byte"},
        {".macro m; m; .endm; m", "limit of 256 levels"},
        {".macro m x; m \\x\\x+; .endm; m +", "expands past the limit"},
        {".rept 1<<40; .text; .endr", "limit of 1000000 statements"},
        {".macro m; a\\@: b\\@: .endm; .rept 300000; m; .endr", "limit of 500000 symbols"},
        {".rept 300; .space 65536; .endr", ".text is over its limit"},
        {".bss; .space n; n = 1<<62", ".bss is over its limit"},
        {".fill 3000000,1,x; x:", "limit of 2000000 values"},
        {".byte " + std::string(5000, '('), "limit of 100 levels"},
        {fmt::format(".byte {}", fmt::join(std::vector(10001, 0), "+")), "limit of 10000 terms"},
        {fmt::format("{}", fmt::join(std::vector<std::string>(99, "bad"), "\n")),
         "stopping after 20 errors"},
    }));
    CHECK_THAT(assembled(source), Contains(message));
}

TEST_CASE("the listing") {
    Options options;
    options.listing = true;
    CHECK(assembleText("k = 2 # two\nstart: nop\n.rept 1\n.byte k\n.endr\n", "t.s", options)
              .listing == "File t.s\n"
                          "    1                              k = 2 # two\n"
                          "    2  00001000  a2                start: nop\n"
                          "    3                              .rept 1\n"
                          "       00001001  02                + .byte k\n"
                          "\nSymbols\n"
                          "00000002  constant  k\n"
                          "00001000  label     start\n");
}
