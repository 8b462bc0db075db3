// The whole machine: races, booting, and what the host may do to it.
#include "roms/roms.hpp"
#include "tests/catch.hpp"
#include "tests/multimax/probe.hpp"
#include "umax_shim/system.hpp"

#include <fmt/core.h>
#include <set>

namespace multimax::hardware {

namespace {

using Catch::Contains;
using testing::romOf;

// Adds 50 to a counter from each CPU.
std::string counting(bool locked) {
    return fmt::format("locked = {}\n{}", locked ? 1 : 0, R"(
        movd    50, r0
again:  .if     locked
1:      sbitib  0, @0x9000; bfc 3f
2:      cmpqb   0, @0x9000; bne 2b
        br      1b
        .endif
3:      movd    @0x8200, r1; addqd 1, r1; movd r1, @0x8200
        movqb   0, @0x9000
        acbd    -1, r0, again
        wait
)");
}

struct Stopper : Observer {
    explicit Stopper(Machine& watched) : machine(watched) {}
    void executed(const Executed& instruction) override {
        seen.push_back(instruction.address);
        machine.requestStop();
    }

    Machine& machine;
    std::vector<ns32000::VirtualAddress> seen;
};

} // namespace

TEST_CASE("A locked counter loses nothing, and an unlocked one does") {
    const unsigned cpus = GENERATE(18U, 64U);
    Rig locked(smallMachine(cpus), counting(true)), unlocked(smallMachine(cpus), counting(false));
    locked.finish();
    unlocked.finish();
    CHECK(locked.machine.peek(word) == 50 * cpus);
    CHECK(unlocked.machine.peek(word) < 50 * cpus);
}

TEST_CASE("An instruction that reads and writes is not indivisible") {
    const std::string source = "movd 200, r0; 1: addqd 1, @0x8200; acbd -1, r0, 1b; wait";
    Rig alone(smallMachine(1), source), racing(smallMachine(8), source);
    alone.finish();
    racing.finish();
    CHECK(alone.machine.peek(word) == 200);
    CHECK(racing.machine.peek(word) >= 200);
    CHECK(racing.machine.peek(word) < 8 * 200);
}

TEST_CASE("Waiting on a closed lock puts nothing on the bus until it is written") {
    const bool exact = GENERATE(false, true);
    Rig rig(smallMachine(18), R"(
        cmpqd   0, r7; bne 1f
        movd    5000, r0                # 24 clocks or more each
4:      acbd    -1, r0, 4b
        br      3f
1:      sbitib  0, @0x9000; bfc 3f
2:      cmpqb   0, @0x9000; bne 2b
        br      1b
3:      addqd   1, @0x8200
        movqb   0, @0x9000
        wait
)",
            {exact});
    rig.machine.poke(0x9000, 1);
    rig.machine.run(5000);
    const std::uint64_t transactions = rig.transactions();
    const std::uint64_t instructions = rig.machine.cpu(17).instructions;
    rig.machine.run(105'000);
    CHECK(rig.transactions() == transactions);
    CHECK(rig.machine.cpu(17).instructions - instructions > 2 * 100'000 / 30);
    CHECK((rig.machine.skippedInstructions() > 17 * 6000) != exact);
    CHECK(rig.machine.peek(word) == 0);
    rig.finish();
    CHECK(rig.machine.peek(word) == 18);
}

TEST_CASE("The default loop notices that no CPU can go on") {
    Rig rig(smallMachine(2), "1: cmpqd 0, @0x8200; beq 1b; wait");
    CHECK(rig.machine.run(1'000'000).reason == Stop::Reason::Stuck);
    rig.machine.poke(word, 1);
    CHECK(rig.finish() < 1'000'200);
}

TEST_CASE("Runs repeat, and each seed gives its own") {
    const auto clocks = [](std::uint64_t seed) {
        Rig rig(smallMachine(4), counting(true), {false, seed});
        const Clock end = rig.finish();
        CHECK(rig.machine.peek(word) == 200);
        return std::array{end, rig.machine.cpu(0).clock, rig.transactions()};
    };
    std::set<std::array<std::uint64_t, 3>> seen;
    for (const std::uint64_t seed : {0ULL, 1ULL, 2ULL, 1ULL << 32}) {
        CHECK(seen.insert(clocks(seed)).second);
        CHECK(!seen.insert(clocks(seed)).second);
    }
}

TEST_CASE("The boot ROM finds the machine that it is in") {
    const auto [cpus, cards, megabytes] = GENERATE(table<unsigned, unsigned, unsigned>(
        {{1, 1, 1}, {2, 1, 3}, {7, 4, 16}, {18, 9, 128}, {64, 32, 1024}}));
    Settings settings = smallMachine(cpus);
    settings.memoryMbytes = megabytes;
    settings.floatUnit = cpus == 7 ? Ns32081 : Accelerator;
    Machine machine(settings, roms::bootRom());
    CHECK(umax::boot(machine) == megabytes << 20);
    CHECK_THAT(machine.controlCard.console, Catch::StartsWith("Multimax 320"));
    CHECK_THAT(machine.controlCard.console,
               Catch::EndsWith(
                   fmt::format("\nProcessor cards: {}\nCPUs that passed the self-test: {}\n"
                               "Floating point: {}\nShared memory: {} MB\n",
                               cards, cpus, cpus == 7 ? "NS32081" : "accelerator", megabytes)));
}

TEST_CASE("A failed self-test is reported") {
    std::vector<std::uint8_t> rom = roms::bootRom();
    const std::vector<std::uint8_t> instruction = romOf("meid 1000, r0");
    const auto place = std::search(rom.begin(), rom.end(), instruction.begin(), instruction.end());
    REQUIRE(place != rom.end());
    place[6] ^= 1; // the factor's last byte
    Machine machine(smallMachine(3), rom);
    CHECK_THROWS_WITH(umax::boot(machine), Contains("did not boot") && Contains("CPU 0 FAILED") &&
                                               Contains("CPU 4 FAILED") &&
                                               Contains("passed the self-test: 0\n"));
}

TEST_CASE("A request to stop is kept when the same instruction traps or halts") {
    Rig rig(smallMachine(1), "nop; wait; svc", {GENERATE(false, true)});
    rig.machine.hostTakesUserTraps = true;
    rig.machine.cpu(0).setPsr(ns32000::psr::user);
    Stopper stopper(rig.machine);
    rig.machine.observeEveryInstruction(&stopper);
    for (const auto reason : {Stop::Reason::Requested, Stop::Reason::Halt, Stop::Reason::Trap}) {
        const Stop stop = rig.machine.run(1000);
        CHECK(stop.reason == reason);
        CHECK(stop.requested);
        rig.machine.cpu(0).halted = false;
    }
    rig.machine.stopObserving(&stopper);
    CHECK(!rig.machine.run(1000).requested);
}

TEST_CASE("A mark may lie anywhere, and is met at its own address alone") {
    Machine machine(smallMachine(1), romOf("nop; nop; nop; nop; wait"), {GENERATE(false, true)});
    Stopper inRom(machine), inMemory(machine);
    machine.observe(&inRom, 0xFFFA0001, {0, 1});
    machine.observe(&inMemory, 0, {1, 1, 1, 1});
    CHECK(machine.run(1000).reason == Stop::Reason::Requested);
    CHECK(machine.run(1000).reason == Stop::Reason::Halt);
    CHECK(inRom.seen == std::vector{0xFFFA0002});
    CHECK(inMemory.seen.empty());
}

TEST_CASE("A register that the host puts back does not make a loop endless") {
    const std::uint32_t earlierCount = GENERATE(range(40U, 50U));
    const auto end = [&](bool exact) {
        Rig rig(smallMachine(1), "1: acbd -1, r0, 1b; wait", {exact});
        Observer idle; // keeps the loop from running ahead, so that each step is examined
        rig.machine.observeEveryInstruction(&idle);
        rig.machine.cpu(0).registers.r[0] = 50;
        rig.machine.run(280);
        rig.machine.cpu(0).registers.r[0] = earlierCount;
        return rig.finish();
    };
    CHECK(end(false) == end(true));
}

TEST_CASE("A change of mode by the host takes effect at once") {
    Rig rig(smallMachine(1), "1: addqd 1, r0; br 1b", {GENERATE(false, true)});
    ns32000::Cpu& cpu = rig.machine.cpu(0);
    rig.machine.hostTakesUserTraps = true;
    cpu.writeMmu(ns32000::MmuRegister::Mcr, ns32000::mcr::translateUser); // with no page valid
    rig.machine.run(1000);
    cpu.registers.psr |= ns32000::psr::user;
    CHECK(rig.machine.run(2000).trap == ns32000::Trap::Abort);
}

TEST_CASE("The host cannot reach beyond shared memory") {
    Machine machine(smallMachine(1), {});
    machine.poke(0xFFFFC, 7);
    CHECK_THROWS_AS(machine.poke(0xFFFFE, UINT32_MAX), std::out_of_range);
    CHECK_THROWS_AS(machine.poke(0xFFFFFFFE, 1), std::out_of_range);
    CHECK_THROWS_AS(machine.peek(0x100000), std::out_of_range);
    CHECK(machine.peek(0xFFFFC) == 7);
}

TEST_CASE("A snapshot counts its caches, and the pages that it does not share") {
    Machine machine(smallMachine(2), {});
    machine.poke(0, std::vector<std::uint8_t>(100 * ns32000::pageBytes, 1));
    const Machine::Snapshot first = machine.save();
    machine.poke(0, 2);
    const Machine::Snapshot second = machine.save();
    CHECK(second.hostBytes() - second.hostBytes(&first) == 99 * ns32000::pageBytes);

    // 4,096 tags of four bytes for each CPU, and the control card's 32 KB.
    const std::size_t two = Machine(smallMachine(2), {}).save().hostBytes();
    const std::size_t twelve = Machine(smallMachine(12), {}).save().hostBytes();
    CHECK(two > 2 * 16'384 + 32'768);
    CHECK((twelve - two > 10 * 16'384 && twelve - two < 10 * 24'000));
}

} // namespace multimax::hardware
