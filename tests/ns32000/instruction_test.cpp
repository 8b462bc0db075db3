// The corners of the integer instructions, and clock counts.
#include "tests/catch.hpp"
#include "tests/ns32000/bench.hpp"

#include <random>

namespace multimax::ns32000 {
namespace {

using testing::Bench;

struct Case {
    const char* source;
    std::uint32_t r0;
    const char* flags = nullptr; // those of CLFZN that end up set, if they matter
};

void check(std::initializer_list<Case> cases) {
    Bench bench;
    for (const Case& c : cases) {
        CAPTURE(c.source);
        CHECK(bench.run(std::string("m = 0x4000\n") + c.source) == Trap::Breakpoint);
        CHECK(bench.r(0) == c.r0);
        std::string flags;
        for (unsigned bit = 0; bit < 8; ++bit)
            if ((bench.cpu.registers.psr >> bit & 1) != 0)
                flags += "CTL??FZN"[bit];
        if (c.flags != nullptr)
            CHECK(flags == c.flags);
    }
}

} // namespace

TEST_CASE("Overflow is judged at the operand's size") {
    check({{"movb 0x80, r0; addqb -1, r0", 0x7F, "CF"},
           {"movw 0x8007, r0; addqw -8, r0", 0x7FFF, "CF"},
           {"movw 0x8008, r0; addqw -8, r0", 0x8000, "C"},
           {"movb 0x7F, r0; bispsrb 1; addcb 0, r0", 0x80, "F"},
           {"movw 0x8000, r0; bispsrb 1; subcw 0, r0", 0x7FFF, "F"},
           {"movb 0x7F, r0; subb -1, r0", 0x80, "CF"},
           {"negb 0x80, r0", 0x80, "CF"},
           {"absw 0x8000, r0", 0x8000, "F"},
           {"bispsrb 0x20; absd -5, r0", 5, ""}});
}

TEST_CASE("DIV and MOD round down, QUO and REM toward zero") {
    check({{"movqd -1, r0; divd 5, r0", 0xFFFFFFFF},
           {"movqd -1, r0; modd 5, r0", 4},
           {"movqd 1, r0; divb -5, r0", 0xFF},
           {"movqd 1, r0; modw -5, r0", 0xFFFC},
           {"movqd -1, r0; quod 5, r0", 0},
           {"movqd -1, r0; remd 5, r0", 0xFFFFFFFF},
           {"movd 0x80000000, r0; divd 0x7FFFFFFF, r0", 0xFFFFFFFE},
           {"movd 0x80000000, r0; modd 0x7FFFFFFF, r0", 0x7FFFFFFE},
           {"movd 0x7FFFFFFF, r0; divd 0x80000000, r0", 0xFFFFFFFF}});
}

TEST_CASE("Decimal arithmetic clears F and borrows only when it must") {
    check({{"bispsrb 0x20; movd 0x19, r0; addpb 0x23, r0", 0x42, ""},
           {"bispsrb 0x20; movd 0x1234, r0; subpd 0, r0", 0x1234, ""},
           {"movd 0x50000, r0; subpd 0x20000, r0", 0x30000, ""},
           {"subpw 1, r0", 0x9999, "C"},
           {"bispsrb 1; movd 0x99999999, r0; addpd 0, r0", 0, "C"}});
}

TEST_CASE("MEI and DEI take one double-size value in memory") {
    check({{"movd 0x1122EEC8, @m; meib 100, @m; movd @m, r0", 0x11224E20},
           {"movd 0xEEEE1234, @m; meiw 0x100, @m; movd @m, r0", 0x123400},
           {"movd 0x112203E9, @m; deib 10, @m; movd @m, r0", 0x11226401},
           {"movd 100003, tos; deiw 10, tos; movd tos, r0", 10000 << 16 | 3},
           {"movqd 0, tos; movqd -1, tos; meid 16, tos; movd 4(sp), r0", 15},
           {"meid 3, tos; deid 3, tos; sprd sp, r0", Bench::stack}});
}

TEST_CASE("Strings set every flag, and skipping writes nothing") {
    const std::string prefix = "br 1f; a: .ascii \"abcdefg\"; b: .ascii \"abcdeFg\"\n"
                               "1: addr a, r1; addr b, r2; movb 'c', r4; movqd 5, r0\n";
    const auto with = [&](const char* text, std::uint32_t left, const char* flags) {
        check({{(prefix + text).c_str(), left, flags}});
    };
    with("bispsrb 0xA4; cmpsb", 0, "Z");
    with("bispsrb 0xA4; movqd 0, r0; cmpsb", 0, "Z");
    with("bispsrb 0x60; movqd 7, r0; cmpsb", 2, "LN");
    with("bispsrb 0x84; cmpsb [u]", 3, "FZ");
    with("bispsrb 0x84; cmpsb [w]", 5, "FZ");

    Bench bench;
    bench.poke(0x4000 + 'b', 'c', 1);
    bench.run(prefix + "movd 0x4000, r3; skpst [u]");
    CHECK(bench.r(0) == 4);
    CHECK(bench.writes.empty());
}

TEST_CASE("Fields, bounds, FLAG and the stack pointer") {
    check({{"movd 0xABCD, @m; extsb @m, r0, 4, 8", 0xBC},
           {"movd 0xABCDEF, r1; extsw r1, r0, 4, 16", 0xBCDE},
           {"movd 0x89ABCDEF, @m + 1; movd 8, r1; extd r1, @m, r0, 32", 0x89ABCDEF},
           {"insd r1, 0x89ABCDEF, r0, 32", 0x89ABCDEF},
           {"movd 0x0003000A, @m; checkw r0, @m, 10", 7, ""},
           {"movd 0x0003000A, @m; checkw r1, @m, 11", 0, "F"},
           {"movd 0x0003000A, @m; checkw r1, @m, -1", 0, "F"},
           {"flag; movqd 1, r0", 1, ""}});
}

TEST_CASE("Undefined cases have fixed results") {
    check(
        {{"movqd -1, r0; lshd 32, r0", 0},
         {"movqd -1, r0; lshd -128, r0", 0},
         {"movqd -2, r0; ashd -100, r0", 0xFFFFFFFF},
         {"movd 0x81, r0; rotb 9, r0", 3},
         {"sbitd 35, r0", 8},
         {"movd 0x76543210, @m; movb 0x98, @m + 4; extsd @m, r0, 4, 32", 0x87654321},
         {"movqd -1, r1; .byte 0xCE, 0x67, 0xA0, 0, 0, 0, 4 # meid 4, r1", 3},
         {"movd 0x0F, r0; addpb 0x0F, r0", 0x14},
         {"movd 0x80000000, r0; divd -1, r0", 0x80000000},
         {"movd 0x80000000, r0; remd -1, r0", 0},
         {"movqd 5, r1; movqd 7, r0; deid 2, r0; movd r1, r0", 0x80000003},
         {"movqd 7, @m; movmb @m, @m + 1, 3; movd @m, r0", 0x07070707},
         {"movqd 6, @m; movqd 3, r0; addr @m, r1; addr 1(r1), r2; movsb; movd @m, r0", 0x06060606},
         {"sprd sp, tos; movd tos, r0", Bench::stack},
         // The second operand sees the stack pointer after the pop.
         {"movqd 1, tos; movqd 2, tos; movqd 3, tos; movd tos, 4(sp); movd 4(sp), r0", 3}});
}

TEST_CASE("Code that is overwritten is decoded again") {
    check(
        {{"movqd 2, r1; 1: addd 1, r0; movb 16, 1b + 5; acbd -1, r1, 1b", 17},
         {"movqd 2, r1; 1: addqd 1, r0; movw 0xA2A2, 1b; acbd -1, r1, 1b", 1},
         {"movqd 3, r1; 1: movb 5, 1b + 2; addb 1b + 2, r0; addqb 1, 1b + 2; acbd -1, r1, 1b",
          5 + 6 + 7},
         {"movqd 2, r1; br 1f; .org 0xFFC; 1: addd 1, r0; movb 16, 1b + 5; acbd -1, r1, 1b", 17}});
}

TEST_CASE("Only SBITI and CBITI lock the bus") {
    Bench bench;
    bench.run("sbitib 9, @0x4000; cbitib 9, @0x4000; sbitb 0, @0x4000; sbitib 0, r0");
    REQUIRE(bench.reads.size() == 2);
    REQUIRE(bench.writes.size() == 3);
    for (const auto& transfer : {bench.reads[0], bench.reads[1], bench.writes[0], bench.writes[1]})
        CHECK((transfer.cycle == Cycle::Interlocked && transfer.address == 0x4001));
    CHECK(bench.writes[2].cycle == Cycle::Cached);
    CHECK(bench.peek(0x4000) == 1);
}

TEST_CASE("Random bytes either run or trap with the pc and stack as they were") {
    Bench bench;
    std::mt19937 random(32332);
    const auto next = [&] { return static_cast<std::uint32_t>(random()); };
    unsigned completed = 0, trapped = 0;
    for (unsigned n = 0; n < 30'000; ++n) {
        Registers before;
        for (unsigned r = 0; r < 8; ++r) {
            before.r[r] = next() >> next() % 32;
            before.f[r] = next();
        }
        before.r[Sp] = next();
        before.r[Pc] = 0x1FC0 + next() % 64;
        before.psr = next() % 2 == 0 ? psr::user : 0;
        for (unsigned offset = 0; offset < 28; offset += 4)
            bench.poke(before.r[Pc] + offset, next());
        bench.cpu.configuration = cfg::fpu | cfg::mmu;
        bench.cpu.resume(before);
        const Trap trap = bench.cpu.step();
        if (trap == Trap::None || trap == Trap::Trace) {
            ++completed;
        } else {
            ++trapped;
            if (bench.r(Pc) != before.r[Pc] || bench.r(Sp) != before.r[Sp])
                FAIL("instruction " << n);
        }
        if (bench.cpu.readMmu(MmuRegister::Mcr) != 0)
            bench.cpu.writeMmu(MmuRegister::Mcr, 0);
    }
    CHECK(completed > 15'000);
    CHECK(trapped > 1000);
}

TEST_CASE("Instructions take their published clocks") {
    constexpr unsigned bus = 3, further = 4, refill = 10, burst = 2;
    constexpr unsigned slave = 6; // the FPU's identifier, operation word and status
    // The base count, then addresses, then transfers. r0 is 3 and r1 and r2 are aligned addresses.
    const std::vector<std::pair<const char*, unsigned>> counts = {
        {"movd r0, r3", 3},
        {"movd 5, r3", 3 + 4},
        {"movd @0x4000, r3", 3 + 4 + bus},
        {"movd 2(r1), r3", 3 + 5 + bus + further},
        {"movw 2(r1), r3", 3 + 5 + bus},
        {"movd r0, 4(sp)", 1 + 2 + 5 + bus},
        {"movd 0(8(sp)), r3", 3 + 7 + 2 * bus},
        {"movd ext(1), r3", 3 + 11 + 3 * bus},
        {"movd tos, tos", 1 + 2 + 4 + 2 * bus},
        {"addd tos, tos", 3 + 2 + 3 + 3 * bus},
        {"movb r1[r0:b], r3", 3 + 5 + 5 + bus},
        {"movw tos[r0:w], r3", 3 + 7 + 4 + bus},
        {"movd 0(r1)[r0:d], r3", 3 + 8 + 5 + bus},
        {"movd @0x4000[r0:q], r3", 3 + 10 + 4 + bus},
        {"movqd 1, tos", 2 + 4 + bus},
        {"xord r0, r3", 4},
        {"addqd 1, 0(r1)", 6 + 5 + 2 * bus},
        {"cmpd 0(r1), 7", 3 + 5 + 4 + bus},
        {"addr 4(r1), r3", 3 + 5},
        {"acbd -1, r0, .", 17 + refill},
        {"acbd -3, r0, .", 18},
        {"tbitb r0, r3", 4 + 2},
        {"sbitib 0, 0(r1)", 15 + 4 + 5 + 2 * bus},
        {"deid r0, r4", 31 + 64 + 2},
        {"negd r0, r3", 5 + 2 + 2},
        {"absd -1, r3", 9 + 4 + 2},
        {"sned r3", 10 + 2},
        {"lshd -9, r3", 14 + 9 + 4 + 2},
        {"mulw r0, r3", 15 + 32 + 2 + 2},
        {"divd r0, r3", 58 + 64 + 2 + 2},
        {"indexd r3, r0, r0", 25 + 64 + 2 + 2},
        {"checkd r3, 64(r1), r4", 11 + 5 + 2 + 2 * bus},
        {"checkd r3, 64(r1), r0", 7 + 5 + 2 + 2 * bus},
        {"ffsb r0, r3", 24 + 24 + 2 + 2},
        {"movmd 0(r1), 0(r2), 4", 20 + 4 * 3 + 5 + 5 + 8 * bus},
        {"movsd", 18 + 3 * (13 + 2 * bus)},
        {"movsd [b]", 54 + 3 * (24 + 2 * bus)},
        {"cmpsd", 53 + 3 * (35 + 2 * bus)},
        {"skpst", 51 + 3 * (30 + 2 * bus)},
        {"beq .", 7},
        {"bne .", 6 + refill},
        {"bsr .", 6 + bus + refill},
        {"jump 0(r1)", 2 + 5 + refill},
        {"ret 0", 2 + bus + refill},
        {"cxp 0", 16 + 7 * bus + refill},
        {"cxpd 0(r1)", 13 + 5 + 6 * bus + refill},
        {"enter [r0,r1], 8", 18 + 2 * 4 + 3 * bus},
        {"restore [r0,r1]", 12 + 2 * 5 + 2 * bus},
        {"flag", 6},
        {"svc", 40 + 5 * bus + refill},
        {"rett 0", 35 + 4 * bus + refill},
        {"reti", 39 + 7 * bus + refill},
        {"bispsrw 1", 30 + 4},
        {"addl f0, f2", 74 + 2 + 2 + slave},
        {"mull 64(r1), f2", 58 + 5 + 2 + bus + further + slave + 8},
        {"truncfd f0, r3", 66 + 2 + 2 + slave + 4},
    };
    Bench bench;
    const auto clocksOf = [&](const std::string& before, const std::string& source) {
        std::fill_n(bench.memory.begin() + 0x4000, 0x4000, 0);
        bench.load(before + "\n" + source);
        bench.r(0) = 3;
        bench.r(1) = 0x4000;
        bench.r(2) = 0x5000;
        bench.execute();
        const Clock start = bench.cpu.clock;
        if (const Trap trap = bench.execute(); trap != Trap::None)
            bench.cpu.enterTrap(trap);
        return bench.cpu.clock - start;
    };
    for (const auto& [source, clocks] : counts) {
        INFO(source);
        CHECK(clocksOf("nop", source) == clocks);
    }
    CHECK(clocksOf("bispsrb 0x20", "flag") == 44 + 5 * bus + refill);
    CHECK(clocksOf("br 1f; .org 7", "1: movd 5, r3") == 3 + 4 + 2 * burst);
    CHECK(clocksOf("movd 10, r0", "movsd") == 18 + 10 * (13 + 2 * bus));
}

} // namespace multimax::ns32000
