// The source line of each instruction. A nop or bpt has 1 byte, and `ret 0` and a short br have 2.
#include "support/coff.hpp"
#include "tests/assembler/assembling.hpp"
#include "tests/catch.hpp"
#include "tests/scratch_folder.hpp"

#include <fmt/ranges.h>

#include <algorithm>

namespace multimax::testing {
namespace {

// Each as START+SIZE=FILE:LINE, with the start in hexadecimal and the file by its index.
std::string describeSpans(const Executable& executable) {
    std::vector<std::string> spans;
    for (const auto& [start, size, line] : executable.lines.spans)
        spans.push_back(fmt::format("{:x}+{}={}:{}", start, size, line.file, line.line));
    return fmt::format("{}", fmt::join(spans, " "));
}

std::string spansOf(std::string_view source, const assembler::Options& options = rawAt(0)) {
    return describeSpans(assembler::assembleText(source, "t.s", options).executable);
}

} // namespace

TEST_CASE("instructions have lines, and data has none") {
    CHECK(spansOf("# comment\n"
                  "start: nop\n"
                  "  .byte 0xA2\n"
                  "  ret 0\n"
                  ".data; .long 1\n"
                  "  bpt\n"
                  ".text\n"
                  "  br start\n"
                  ".bss; .space 4",
                  {}) == "1000+1=0:2 1002+2=0:4 1004+2=0:8 2004+1=0:6");
    CHECK(spansOf(".long 1").empty());
}

TEST_CASE("the statements of a line share a span while they touch") {
    CHECK(spansOf("a: nop; br a; br a; nop\nnop; .byte 0; nop") == "0+6=0:1 6+1=0:2 8+1=0:2");
    CHECK(spansOf("nop; .data; nop") == "0+1=0:1 1+1=0:1");
    CHECK(spansOf("nop /* one\ntwo */ nop") == "0+1=0:1 1+1=0:2");
}

TEST_CASE("lines follow the final layout") {
    CHECK(spansOf("br far\n.space 100\nfar: nop") == "0+3=0:1 67+1=0:3");
    CHECK(spansOf("nop\nret 0", rawAt(0xFFFFFFFD)) == "fffffffd+1=0:1 fffffffe+2=0:2");
}

TEST_CASE("alignment has a line where it is made of no-ops") {
    CHECK(spansOf("nop\n.align 4\n.align 4\nbpt") == "0+1=0:1 1+3=0:2 4+1=0:4");
    CHECK(spansOf("nop\n.align 4, 0\n.org 8\nbpt\n.data\n.align 16") == "0+1=0:1 8+1=0:4");
}

TEST_CASE("a macro's code belongs to the outermost call") {
    CHECK(spansOf(".macro inner; nop; 1: br 1b; .endm\n"
                  ".macro outer\n"
                  "  inner\n"
                  "  .rept 2; inner; .endr\n"
                  "  .align 4\n"
                  ".endm\n"
                  "outer\n"
                  "inner\n"
                  "bpt") == "0+12=0:7 c+3=0:8 f+1=0:9");
}

TEST_CASE("a repetition's code belongs to the lines of its body") {
    CHECK(spansOf(".macro m; nop; .endm\n.rept 2\nret 0\nm\n.endr") ==
          "0+2=0:3 2+1=0:4 3+2=0:3 5+1=0:4");
    CHECK(spansOf(".irp n, 0, 4\nret \\n\n.endr\n.if 0\nnop\n.endif") == "0+4=0:2");
    CHECK(spansOf(".rept 1000\nnop\n.endr") == "0+1000=0:2");
}

TEST_CASE("included code belongs to its file, unless a macro brings it in") {
    const ScratchFolder folder;
    const std::string part = folder.write("a b/part.s", "# caf\xE9\r\nnop\r\n");
    const std::string text = ".include \"a b/part.s\"\n"
                             "bpt\n"
                             ".include \"a b/part.s\"\n"
                             ".macro m; .include \"a b/part.s\"; .endm\n"
                             "m\n";
    const std::string main = folder.write("main.s", text);
    const Executable program = assembler::assembleFile(main, rawAt(0)).executable;
    CHECK(describeSpans(program) == "0+1=1:2 1+1=0:2 2+1=1:2 3+1=0:5");
    CHECK(program.lines.files == std::vector<SourceFile>{{main, text}, {part, "# café\nnop\n"}});
}

TEST_CASE("the built-in library has lines too") {
    const Executable program = assembler::assembleText(".include \"parallel.inc\"\n"
                                                       "rounds = 1\n"
                                                       "work: total: system exit, 0\n"
                                                       ".data\n"
                                                       "shared: started: finished: shared_end:",
                                                       "t.s")
                                   .executable;
    const LineTable& lines = program.lines;
    CHECK(lines.placeAt(program.findSymbol("work")->value) == "t.s:3");
    const SourceLine first = lines.lineAt(program.entry).value();
    const auto& [name, text] = lines.files.at(first.file);
    CHECK(name == "<library>/parallel.inc");
    CHECK(first.line == 1 + std::ranges::count(text.substr(0, text.find("start:")), '\n'));
}

TEST_CASE("a stored executable keeps lines past 16 bits") {
    const std::string source = std::string(69'999, '\n') + "start: nop";
    const Executable stored =
        readCoff(writeCoff(assembler::assembleText(source, "t.s").executable), "t.out");
    CHECK(stored.lines.placeAt(0x1000) == "t.s:70000");
}

} // namespace multimax::testing
