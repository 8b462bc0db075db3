// The CPU's shortcuts: which instructions take them, and that giving one up leaves no trace.
#include "tests/catch.hpp"
#include "tests/ns32000/bench.hpp"

namespace multimax::ns32000 {
namespace {

using testing::Bench;

using Way = Bench::Way;

// Steps through the program once, so that its instructions are chained, and goes back to its start.
void rehearse(Bench& bench, const std::string& source, unsigned instructions) {
    bench.load(source);
    const Registers start = bench.cpu.registers;
    for (unsigned n = 0; n < instructions; ++n)
        bench.execute();
    bench.cpu.resume(start);
    bench.cpu.restart();
}

} // namespace

TEST_CASE("Only what changes registers alone runs ahead, in the same time as in order") {
    const auto [source, way] = GENERATE(table<const char*, Way>({
        {"addd 4(sp), r1", Way::Ahead},
        {"movzbd 1(pc)[r0:w], r2", Way::Ahead},
        {"cmpd tos, tos", Way::Ahead},
        {"checkw r0, 0(4(sp)), tos", Way::Ahead},
        {"ashd -5, r3", Way::Ahead},
        {"meid tos, r0", Way::Ahead},
        {"lprd sp, r1", Way::Ahead},
        {"ret 8", Way::Ahead},
        {"acbd 1, r0, .+100", Way::Ahead},
        {"bne .+0x2000", Way::Ahead},
        {"movd 2(sp), r0", Way::Chained}, // misaligned
        {"quod r1, r0", Way::Chained},    // traps
        {"movd r0, tos", Way::Chained},
        {"bsr .+100", Way::Chained},
        {"addl f0, f2", Way::Chained},
        {"bispsrb 2", Way::Stepped},
        {"wait", Way::Stepped},
    }));
    CAPTURE(source);
    Bench stepped, quick;
    rehearse(stepped, source, 1);
    rehearse(quick, source, 1);
    CHECK(quick.execute(Way::Ahead) == stepped.execute(Way::Stepped));
    CHECK(quick.lastWay == way);
    CHECK(quick.cpu.state() == stepped.cpu.state());
}

TEST_CASE("An instruction that is given up half way has changed nothing") {
    // Each pops, and then makes a misaligned load or divides by zero.
    const char* source = GENERATE("cmpd tos, 1(sp)", "checkd r0, 1(sp), tos", "modd tos, r1",
                                  "indexd r1, tos, 1(sp)", "cmpw tos, 3(sp)");
    CAPTURE(source);
    Bench bench;
    rehearse(bench, source, 1);
    const CpuState before = bench.cpu.state();
    REQUIRE(bench.cpu.nextHandler() != nullptr);
    bench.cpu.runAhead();
    CHECK(before == bench.cpu.state());
}

TEST_CASE("A run ahead through a whole page can be undone") {
    Bench bench;
    rehearse(bench, ".rept 2048; addqd 1, r0; .endr", 2048);
    const CpuState before = bench.cpu.state();
    bench.cpu.runAhead();
    CHECK(bench.r(0) == 2048);
    CHECK(bench.r(Pc) == Bench::origin + pageBytes);
    CHECK(bench.cpu.synchronize({before.clock}));
    CHECK(before == bench.cpu.state());
}

TEST_CASE("A CPU sleeps only in a loop that comes back to the same registers and flags") {
    const auto [source, instructionsInLoop] = GENERATE(table<const char*, unsigned>({
        {"br .", 1},
        {"1: cmpqd 0, 0(sp); beq 1b", 2},
        {"1: cmpqd 1, 0(sp); beq 2f; cmpqb 0, 4(sp); beq 1b; 2:", 4},
        {"1: addqd 1, r0; br 1b", 0},
        {"1: cmpqd 0, tos; beq 1b", 0},
        {"acbd 1, r0, .", 0},
        {"1: bgt 2f; cmpqd 1, r0; start: br 1b; 2:", 0},
    }));
    CAPTURE(source);
    Bench stepped, quick;
    rehearse(stepped, source, 4);
    rehearse(quick, source, 4);
    const Clock start = quick.cpu.clock;
    CHECK(quick.cpu.runAhead() == (instructionsInLoop != 0));
    CHECK(quick.cpu.clock > start);
    if (instructionsInLoop == 0)
        return;

    const Clock later = start + 10'000;
    quick.cpu.synchronize({later});
    while (stepped.cpu.clock < later)
        stepped.cpu.step();
    CHECK(quick.cpu.state() == stepped.cpu.state());
    CHECK(quick.cpu.skippedInstructions() > 400);
    CHECK(quick.cpu.skippedInstructions() % instructionsInLoop == 0);
}

} // namespace multimax::ns32000
