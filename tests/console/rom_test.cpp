#include "lab/console/bare_machine.hpp"
#include "support/coff.hpp"
#include "tests/running.hpp"
#include "tests/scratch_folder.hpp"

namespace multimax::testing {
namespace {

using lab::console::BareMachine;
using lab::console::loadRom;

std::string printedByRom(const std::string& path, unsigned cpus) {
    BareMachine bare(loadRom(path), on(cpus).settings, {}, 1);
    std::string text;
    while (!bare.outcome()) {
        bare.advance(100);
        text += bare.takeOutput();
    }
    CHECK(bare.outcome() == Outcome::Done);
    return text;
}

} // namespace

TEST_CASE("The bare-metal example runs on every CPU") {
    std::string expected;
    for (unsigned number = 1; number <= 18; ++number)
        expected += fmt::format("Present: number {}\n", number);
    CHECK(printedByRom(SOURCE_DIR "/examples/bare_metal/roll_call.s", 18) == expected);
}

TEST_CASE("A ROM is a source, an executable or a raw image, and its labels are right") {
    const ScratchFolder folder;
    const std::string source = folder.write("rom.s", R"(
start:  movd $letter, r0
        movb 0(r0), @0xFFFC0001
        movqb 1, @0xFFFC0000
        wait
        .data
letter: .byte 'Q')");
    const Executable forRom = loadRom(source);
    for (const std::string& path :
         {source, folder.write("rom.bin", assembler::rawImage(forRom)),
          folder.write("high", writeCoff(forRom)),
          folder.write("low", writeCoff(assembler::assembleFile(source).executable))})
        CHECK(printedByRom(path, 1) == "Q");
}

TEST_CASE("A ROM that never halts stops at the time limit") {
    const ScratchFolder folder;
    BareMachine bare(loadRom(folder.write("rom.s", "again: br again")), on(2).settings, {}, 0.01);
    CHECK_FALSE(bare.advance(1e6));
    CHECK(bare.outcome() == Outcome::TimeLimit);
    CHECK_THAT(bare.report(), Contains("CPU 0, 1 at 0xfffa0000 (again)"));
}

TEST_CASE("What cannot be a ROM is refused") {
    const ScratchFolder folder;
    CHECK_THROWS_WITH(loadRom(folder.write("empty", "")), Contains("no instructions"));
    CHECK_THROWS_WITH(loadRom("example:hello"), Contains("Joyce program"));
    CHECK_THROWS_WITH(printedByRom(folder.write("big", std::string(65537, 'x')), 1),
                      Contains("holds 65536 bytes"));
}

} // namespace multimax::testing
