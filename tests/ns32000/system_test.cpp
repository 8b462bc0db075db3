// Privilege, traps, interrupts, tracing and address translation.
#include "tests/catch.hpp"
#include "tests/ns32000/bench.hpp"

namespace multimax::ns32000 {
namespace {

using testing::Bench;

// Vector n leads to 0x3000 + 16 n, in module 0x40. User code is in module 0x20.
const std::string enterUserMode = R"(
        movd 0x5500, @0x20; movd 0x6600, @0x40; movd 0x3000, @0x48
        lprd intbase, $table; lprw mod, 0x20; br 1f
vector = 0
table:  .rept 20; .word 0x40, 16 * vector; vector = vector + 1; .endr
1:      bispsrw 0x200; lprd sp, 0x6000; bispsrw 0x901
)";

// Entry formats are spelt out, so that they do not come from the code under test.
constexpr std::uint32_t supervisorRead = 1, supervisorWrite = 3, userRead = 5, userWrite = 7;
constexpr std::uint32_t inhibit = 0x40, referenced = 0x80, modified = 0x100;
constexpr std::uint32_t root = 0x80000, leaves = 0x81000;

// Both modes see the first 256 KB at their own addresses.
struct Mapped : Bench {
    Mapped() {
        poke(root, leaves | userWrite);
        for (std::uint32_t page = 0; page < 0x40000; page += 0x1000)
            map(page, page | userWrite);
        run("lmr ptb0, 0x80000; lmr mcr, 3");
    }

    void map(std::uint32_t page, std::uint32_t entry) { poke(leaves + page / 1024, entry); }
    std::uint32_t entry(std::uint32_t page) const { return peek(leaves + page / 1024); }

    void remap(std::uint32_t page, std::uint32_t entry) {
        map(page, entry);
        cpu.writeMmu(MmuRegister::Ivar0, page);
    }

    // The address and the status: cause 1 or 2 for an invalid level, 3 for protection; 4 for a
    // write; 8 for user mode.
    using Fault = std::pair<std::uint32_t, std::uint32_t>;
    Fault fault() const { return {cpu.readMmu(MmuRegister::Tear), cpu.readMmu(MmuRegister::Msr)}; }
};

} // namespace

TEST_CASE("Privileged instructions trap only in user mode") {
    Bench bench;
    for (const std::string source :
         {"lprw psr, 0", "sprw psr, r0", "lprd intbase, 0", "sprd intbase, r0", "bicpsrw 1",
          "bispsrw 1", "setcfg [f,m]", "movsud 0(r0), 4(r0)", "movusb 0(r0), 4(r0)", "lmr ptb0, r0",
          "smr msr, r0", "rdval 0(r0)", "wrval 0(r0)", "rett 0", "reti"}) {
        CAPTURE(source);
        const std::string rest = "movqd 0, tos; addr 1f, tos; here: " + source + "; 1:";
        CHECK(bench.run(rest) == Trap::Breakpoint);
        CHECK(bench.run("bispsrw 0x100;" + rest) == Trap::Illegal);
        CHECK(bench.r(Pc) == bench.address("here"));
    }
    CHECK(bench.run("bispsrw 0x100; lprd us, 0x801; bicpsrb 4; sprd us, r0") == Trap::Breakpoint);
    CHECK(bench.cpu.registers.psr == 0x101);
    CHECK(bench.r(0) == 1);
}

TEST_CASE("Unassigned opcodes and absent slaves are undefined") {
    Bench bench;
    for (const int opcode : {3, 6, 7, 9, 10, 11, 14, 15})
        CHECK(bench.run(".byte 0xBE, " + std::to_string(opcode << 2) + ", 0") == Trap::Undefined);
    CHECK(bench.run("setcfg [m]; addf f0, f1") == Trap::Undefined);
    CHECK(bench.run("setcfg [f]; smr msr, r0") == Trap::Undefined);
}

TEST_CASE("A trap enters its handler's module on the supervisor's stack, and RETT returns") {
    const auto [source, vector] =
        GENERATE(table<std::string, unsigned>({{"divf f0, f1", 3},
                                               {"reti", 4},
                                               {"svc", 5},
                                               {"divd tos, r0", 6},
                                               {"flag", 7},
                                               {"bpt", 8},
                                               {".byte 0xBE, 12, 0", 10}}));
    CAPTURE(source);
    Bench bench;
    const Trap trap = bench.run(enterUserMode + "bispsrb 0x20; here: " + source +
                                "\n.org 0x2000 + 16 * " + std::to_string(vector) + "; rett 8");
    bench.cpu.enterTrap(trap);
    const Registers& registers = bench.cpu.registers;
    CHECK(bench.r(Pc) == 0x3000 + 16 * vector);
    CHECK((registers.psr == 0x821 && registers.mod == 0x40 && bench.r(Sb) == 0x6600));
    CHECK(bench.r(Sp) == Bench::stack - 8);
    CHECK(bench.peek(Bench::stack - 8) == bench.address("here"));
    CHECK(bench.peek(Bench::stack - 4) == 0x0B210020);

    CHECK(bench.execute() == Trap::None);
    CHECK(bench.r(Pc) == bench.address("here"));
    CHECK((registers.psr == 0xB21 && registers.mod == 0x20 && bench.r(Sb) == 0x5500));
    CHECK(bench.r(Sp) == 0x6008);
    CHECK(registers.otherSp == Bench::stack);
}

TEST_CASE("An interrupt ends a WAIT, and RETI returns behind it") {
    Bench bench;
    bench.load(enterUserMode + "wait; after: bpt; .org 0x2110; reti");
    while (!bench.cpu.halted)
        REQUIRE(bench.execute() == Trap::None);
    bench.cpu.enterInterrupt(17);
    CHECK((!bench.cpu.halted && bench.r(Pc) == 0x3110 && bench.cpu.registers.psr == 1));
    CHECK(bench.proceed() == Trap::Breakpoint);
    CHECK(bench.r(Pc) == bench.address("after"));
    CHECK((bench.cpu.registers.psr == 0xB01 && bench.r(Sp) == 0x6000));
}

TEST_CASE("Tracing traps once after each instruction, but not in its handler") {
    Bench bench;
    Trap trap = bench.run(enterUserMode + R"(
        bispsrb 2; movd 20, r0
a:      skpsb
b:      br c; nop
c:      bicpsrb 2
d:      nop; bpt
        .org 0x2090; nop; rett 0)");
    for (const char* label : {"a", "b", "c", "d"}) {
        REQUIRE(trap == Trap::Trace);
        CHECK(bench.r(Pc) == bench.address(label));
        bench.cpu.enterTrap(trap);
        trap = bench.proceed();
    }
    CHECK(trap == Trap::Breakpoint);
}

TEST_CASE("CXP and CXPD push MOD as a word in a four-byte slot") {
    Bench bench;
    bench.run(std::string(R"(
        movd 0x5500, @0x20; addr link, @0x24; movd 0x6600, @0x40; addr far - 6, @0x48
        lprw mod, 0x20; movd 0xAAAAAAAA, -4(sp)
)") + GENERATE("cxp 0", "cxpd link") +
              R"(
        bpt
link:   .word 0x40, 6
far:    movd 4(sp), r0; sprd sb, r1; rxp 0)");
    CHECK(bench.r(0) == 0xAAAA0020);
    CHECK((bench.r(1) == 0x6600 && bench.r(Sb) == 0x5500 && bench.r(Sp) == Bench::stack));
}

TEST_CASE_METHOD(Mapped, "A walk of two levels reaches high addresses and marks the entries") {
    poke(root + 4 * 1023, 0x82000 | userWrite);
    poke(0x82000 + 4 * 1022, 0xC0900000 | userWrite); // the bench ignores the top byte
    poke(0x900124, 55);
    run("movd @0xFFFFE124, r0");
    CHECK(r(0) == 55);
    CHECK(reads.back().address == 0xC0900124);
    CHECK(peek(root + 4 * 1023) == (0x82000 | userWrite | referenced));
    CHECK(peek(0x82FF8) == (0xC0900000 | userWrite | referenced));
    run("addqd 1, @0xFFFFE124");
    CHECK(peek(0x82FF8) == (0xC0900000 | userWrite | referenced | modified));
    CHECK(peek(0x900124) == 56);

    map(0x9000, 0x9000 | userWrite | inhibit);
    run("movd @0x9000, r0");
    CHECK((reads.back().address == 0x9000 && reads.back().cycle == Cycle::Uncached));
}

TEST_CASE_METHOD(Mapped, "The stricter level of protection holds") {
    const std::array<std::pair<std::uint32_t, std::string>, 4> allowed = {
        {{supervisorRead, "r"}, {supervisorWrite, "rw"}, {userRead, "rwR"}, {userWrite, "rwRW"}}};
    for (const auto& [level, accesses] : allowed)
        for (const bool inFirst : {false, true}) {
            poke(root + 4, 0x82000 | (inFirst ? level : userWrite));
            poke(0x82000, 0x9000 | (inFirst ? userWrite : level));
            run("lmr ptb0, 0x80000");
            for (const char access : std::string("rwRW")) {
                INFO(level << " " << inFirst << " " << access);
                const bool user = access < 'a', write = access == 'w' || access == 'W';
                const bool may = accesses.find(access) != std::string::npos;
                CHECK(run(std::string(user ? "bispsrw 0x100;" : "") +
                          (write ? "movd r0, @0x400008" : "movd @0x400008, r0")) ==
                      (may ? Trap::Breakpoint : Trap::Abort));
                if (!may)
                    CHECK(fault() == Fault(0x400008, 3 + (write ? 4 : 0) + (user ? 8 : 0)));
                if (user) {
                    run(write ? "wrval @0x400008" : "rdval @0x400008");
                    CHECK(cpu.registers.test(psr::flag) != may);
                }
            }
            CHECK(((peek(0x82000) & modified) != 0) == (level != supervisorRead));
        }
}

TEST_CASE_METHOD(Mapped, "An abort names the invalid level, and disables interrupts") {
    CHECK(run("movd @0x800004, r0") == Trap::Abort);
    CHECK(fault() == Fault(0x800004, 1));
    CHECK(run(enterUserMode + "movb r0, @0x50001; .org 0x2020; smr tear, r1; "
                              "smr msr, r2") == Trap::Abort);
    cpu.enterTrap(Trap::Abort);
    CHECK(cpu.registers.psr == 1);
    CHECK(proceed() == Trap::Breakpoint);
    CHECK(Fault(r(1), r(2)) == Fault(0x50001, 2 + 4 + 8));
}

TEST_CASE("An aborted instruction, restarted, ends as if it had not been") {
    const std::string source = GENERATE(
        "movd tos, @0x9000", "addcd tos, @0x9000", "addd r0, @0x8FFE", "acbd -1, @0x9000, .+7",
        "lprd sp, 0x9002; movd r0, tos", "lprd sp, 0x8FFC; addd tos, tos", "movsd", "cmpsb",
        "lprd sp, 0xA008; enter [r0,r1,r2], 0", "lprd sp, 0x8FF8; restore [r0,r1,r2]",
        "lprd fp, 0x9000; exit [r0]", "sbitib 1, @0x9000", "movmd @0x4000, @0x8FF8, 4",
        "inssd r0, @0x8FFF, 3, 20", "movdl r0, f0; movl f0, @0x8FFC");
    const std::uint32_t level = GENERATE(0U, supervisorRead);
    CAPTURE(source, level);
    Mapped plain, faulting;
    faulting.map(0x9000, 0x9000 | level);
    for (Mapped* bench : {&plain, &faulting}) {
        for (std::uint32_t n = 0; n < 64; ++n)
            for (const std::uint32_t start : {0x4000U, 0x8FE8U})
                bench->poke(start + n, n + 1, 1);
        bench->load("movd 40, r0; movd 0x4000, r1; movd 0x8FE8, r2; movqd -1, tos; bispsrb 1\n" +
                    source + "; nop; nop");
    }
    CHECK(plain.proceed() == Trap::Breakpoint);
    const bool aborted = faulting.proceed() == Trap::Abort;
    CHECK((aborted || level != 0));
    faulting.remap(0x9000, 0x9000 | userWrite);
    CHECK(faulting.proceed() == Trap::Breakpoint);
    CHECK((faulting.cpu.registers == plain.cpu.registers));
    CHECK(std::memcmp(&plain.memory[0x4000], &faulting.memory[0x4000], 0x7000) == 0);
}

TEST_CASE_METHOD(Mapped, "An eight-byte update that aborts in its second page changes nothing") {
    map(0x9000, 0x9000 | supervisorRead);
    poke(0x8FFC, 5);
    REQUIRE(run("meid 3, @0x8FFC") == Trap::Abort);
    CHECK(peek(0x8FFC) == 5);
}

TEST_CASE_METHOD(Mapped, "The TLB keeps an entry until it is invalidated or replaced") {
    const auto [action, kept] = GENERATE(table<std::string, bool>(
        {{"nop", true},
         {"lmr ivar0, 0xA000", true},
         {"lmr ivar1, 0x9000", true},
         {"lmr ivar0, 0x9ABC", false},
         {"lmr ptb0, 0x80000", false},
         {"movd 20 * 512, r1; 1: movb @0x10000[r1:q], r2; subd 511, r1; acbd -1, r1, 1b", true},
         {"movd 32 * 512, r1; 1: movb @0x10000[r1:q], r2; subd 511, r1; acbd -1, r1, 1b", false}}));
    CAPTURE(action);
    poke(0x9000, 1);
    poke(0xB000, 2);
    run("movd @0x9000, r0");
    map(0x9000, 0xB000 | userWrite);
    run(action + "; movd @0x9000, r0");
    CHECK(r(0) == (kept ? 1 : 2));
}

TEST_CASE_METHOD(Mapped, "MOVSU and MOVUS reach the user's own space with the user's rights") {
    poke(0x83000, 0x82000 | userWrite);
    poke(0x82000 + 4 * 9, 0xB000 | userWrite);
    poke(0x82000 + 4 * 10, 0xC000 | userRead);
    poke(0x9000, 0x11223344);
    poke(0xC000, 77);
    CHECK(run("lmr ptb1, 0x83000; lmr mcr, 7; wrval @0x9000") == Trap::Breakpoint);
    CHECK((peek(0x82000 + 4 * 9) & modified) == 0);
    CHECK(run("movsuw @0x9000, @0x9000; movusd @0xA000, @0xA000; movsub @0x9000, @0xA000") ==
          Trap::Abort);
    CHECK((peek(0xB000) == 0x3344 && peek(0xA000) == 77 && peek(0xC000) == 77));
    CHECK(run("lmr mcr, 15; movsub @0x9000, @0xA000") == Trap::Breakpoint); // access override
    CHECK(peek(0xC000) == 0x44);
}

TEST_CASE_METHOD(Mapped, "Instructions and operands cross into pages that lie elsewhere") {
    map(0x9000, 0x20000 | userWrite);
    run("movd 0x11223344, @0x8FFD; movd @0x8FFE, r0");
    CHECK((peek(0x8FFC) == 0x22334400 && peek(0x20000) == 0x11 && r(0) == 0x112233));
    CHECK((entry(0x8000) & entry(0x9000) & modified) != 0);

    for (std::uint32_t split = 1; split <= 6; ++split) {
        CAPTURE(split);
        load("movd 0x01020304, r0", 0x9000 - split);
        for (std::uint32_t n = 0; n < 8; ++n) {
            poke(0x20000 + n, peek(0x9000 + n), 1);
            poke(0x9000 + n, 0, 1);
        }
        remap(0x9000, 0);
        CHECK(proceed() == Trap::Abort);
        CHECK(fault() == Fault(0x9000, 2));
        CHECK(r(Pc) == (split == 6 ? 0x9000 : 0x9000 - split));
        remap(0x9000, 0x20000 | userWrite);
        CHECK(proceed() == Trap::Breakpoint);
        CHECK(r(0) == 0x01020304);
    }
}

} // namespace multimax::ns32000
