// Caches, bus, memory, control card and boot ROM, as programs on the bare machine meet them.
#include "roms/roms.hpp"
#include "tests/catch.hpp"
#include "tests/multimax/rig.hpp"
#include "umax_shim/system.hpp"

#include <fmt/core.h>

#include <set>

namespace {

using namespace multimax;
using namespace hardware;
using Catch::Contains;
using testing::Rig;
using testing::smallMachine;

constexpr std::uint32_t word = 0x8200;

// A clock is as long as a bus cycle, and the card's share of a miss is three of them.
Settings inStep(unsigned cpus) {
    Settings settings = smallMachine(cpus);
    settings.megahertz = 12.5;
    settings.missLogicNs = 240;
    return settings;
}

// Makes single accesses on an idle bus, from code that is already in the caches.
class Probe : public Rig {
public:
    explicit Probe(const Settings& settings)
        : Rig(settings, R"(
start:  wait; .balign 4
load:   movd 0(r0), r1; wait; .balign 4
store:  movd r1, 0(r0); wait; .balign 4
lock:   sbitib 0, 0(r0); wait; .balign 4
burst:  .rept 4; movd r1, 0(r0); .endr; wait
)") {
        finish();
        for (unsigned cpu = 0; cpu < settings.cpus; ++cpu)
            for (const char* routine : {"load", "store", "lock", "burst"})
                call(cpu, routine, 0x4800);
    }

    void start(unsigned number, const std::string& routine, std::uint32_t at,
               std::uint32_t value = 0) {
        ns32000::Cpu& cpu = machine.cpu(number);
        ns32000::Registers registers;
        registers.r[0] = at;
        registers.r[1] = value;
        registers.r[ns32000::Pc] = address(routine);
        cpu.resume(registers);
        cpu.clock = started_ = machine.now() + 1000;
    }

    Clock elapsed() { return finish() - started_; }

    Clock call(unsigned cpu, const std::string& routine, std::uint32_t at,
               std::uint32_t value = 0) {
        start(cpu, routine, at, value);
        return elapsed();
    }

    // The reads that a load puts on the bus.
    std::uint64_t reads(unsigned cpu, std::uint32_t at) {
        const std::uint64_t before = machine.bus.counters.reads;
        call(cpu, "load", at);
        return machine.bus.counters.reads - before;
    }

    std::uint32_t loaded(unsigned cpu) { return machine.cpu(cpu).registers.r[1]; }
    const ProcessorCounters& counters(unsigned cpu) { return machine.processor(cpu).counters; }

private:
    Clock started_ = 0;
};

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

std::vector<std::uint8_t> romOf(const std::string& source) {
    return testing::assembleAt(0xFFFA0000, source).sections.front().bytes;
}

} // namespace

TEST_CASE("A miss fetches one whole line") {
    Settings settings = inStep(1);
    const unsigned line = settings.lineBytes = GENERATE(4U, 16U, 64U);
    Probe probe(settings);
    probe.machine.poke(word, 1989);
    const std::uint64_t misses = probe.counters(0).misses;
    CHECK(probe.reads(0, word) == 1);
    CHECK(probe.loaded(0) == 1989);
    CHECK(probe.reads(0, word) == 0);
    CHECK(probe.reads(0, word + line - 4) == 0);
    CHECK(probe.reads(0, word + line) == 1);
    CHECK(probe.reads(0, word - 4) == 1);
    CHECK(probe.reads(0, word + 4 * line - 2) == 2);
    CHECK(probe.counters(0).misses - misses == 5);
}

TEST_CASE("Lines a cache's size apart evict each other") {
    Settings settings = inStep(2);
    settings.cacheKbytes = GENERATE(4U, 64U);
    const std::uint32_t size = settings.cacheKbytes * 1024;
    Probe probe(settings);
    CHECK(probe.reads(0, word) == 1);
    CHECK(probe.reads(0, word + size / 2) == 1);
    CHECK(probe.reads(0, word) == 0);
    CHECK(probe.reads(0, word + size) == 1);
    probe.call(1, "store", word); // must not remove the line that took its place
    CHECK(probe.reads(0, word + size) == 0);
    CHECK(probe.reads(0, word) == 1);
}

TEST_CASE("A write goes to memory and removes that line from the other caches") {
    Probe probe(inStep(3));
    for (unsigned cpu = 0; cpu < 3; ++cpu) {
        probe.reads(cpu, word);
        probe.reads(cpu, word + 16);
    }
    const std::uint64_t writes = probe.machine.bus.counters.writes;
    const std::array lost = {probe.counters(0).invalidations, probe.counters(1).invalidations};
    probe.call(0, "store", word + 8, 7);
    probe.call(0, "store", word + 8, 42);
    CHECK(probe.machine.bus.counters.writes - writes == 2);
    CHECK(probe.machine.peek(word + 8) == 42);
    CHECK(probe.counters(0).invalidations == lost[0]);
    CHECK(probe.counters(1).invalidations == lost[1] + 1);
    for (unsigned cpu = 0; cpu < 3; ++cpu) {
        CHECK(probe.reads(cpu, word) == (cpu == 0 ? 0 : 1));
        CHECK(probe.reads(cpu, word + 16) == 0);
        CHECK(probe.reads(cpu, word + 8) == 0);
        CHECK(probe.loaded(cpu) == 42);
    }
}

TEST_CASE("A write brings its line in only with write-allocate") {
    Settings settings = inStep(1);
    settings.writeAllocate = GENERATE(false, true);
    Probe probe(settings);
    probe.call(0, "store", word);
    CHECK(probe.reads(0, word) == (settings.writeAllocate ? 0 : 1));
}

TEST_CASE("With no cache, code and data always come over the bus") {
    Settings settings = inStep(1);
    settings.cacheKbytes = 0;
    Probe probe(settings);
    CHECK(probe.reads(0, word) == 2); // the load and the WAIT share a word
    CHECK(probe.reads(0, word) == 2);
}

TEST_CASE("The time of a miss follows from the settings") {
    const auto penalty = [](auto change) {
        Settings settings = inStep(1);
        change(settings);
        Probe probe(settings);
        const Clock miss = probe.call(0, "load", word);
        return miss - probe.call(0, "load", word);
    };
    // Arbitration, address, bank, data, card.
    CHECK(penalty([](Settings&) {}) == 1 + 1 + 4 + 2 + 3);
    CHECK(penalty([](Settings& s) { s.arbitrationCycles = 5; }) == 5 + 1 + 4 + 2 + 3);
    CHECK(penalty([](Settings& s) { s.bankCycles = 9; }) == 1 + 1 + 9 + 2 + 3);
    CHECK(penalty([](Settings& s) { s.banks = 1; }) == 1 + 1 + 2 * 4 + 1 + 3);
    CHECK(penalty([](Settings& s) { s.lineBytes = 64; }) == 1 + 1 + 4 + 8 + 3);
    CHECK(penalty([](Settings& s) { s.busDataBytes = 16; }) == 1 + 1 + 4 + 1 + 3);
    CHECK(penalty([](Settings& s) { s.missLogicNs = 800; }) == 1 + 1 + 4 + 2 + 10);
    CHECK(penalty([](Settings& s) { s.busCycleNs = 40; }) <= (1 + 1 + 4 + 2) / 2 + 3);

    Probe standard(smallMachine(1));
    const Clock miss = standard.call(0, "load", word);
    const Clock clocks = miss - standard.call(0, "load", word);
    CHECK(clocks >= 13); // 8 * 80 + 200 ns at 15 MHz, and waiting for the edges of both clocks
    CHECK(clocks <= 14);
}

TEST_CASE("The write buffer hides memory from as many writes as it holds") {
    const auto fourWrites = [](unsigned depth) {
        Settings settings = inStep(1);
        settings.writeBuffer = depth;
        settings.arbitrationCycles = 16; // slower than the CPU writes
        return Probe(settings).call(0, "burst", word);
    };
    CHECK(fourWrites(4) == 4 * (1 + 2 + 5 + 3) + 6);
    CHECK(fourWrites(1) > fourWrites(2));
    CHECK(fourWrites(2) > fourWrites(4));
    CHECK(fourWrites(0) == fourWrites(4) + 4 * (16 + 1 + 1 + 3));
}

TEST_CASE("CPUs that miss together wait for the bus, and longer for one bank") {
    const auto lastWait = [](unsigned banks, std::uint32_t stride) {
        Settings settings = inStep(4);
        settings.lineBytes = 8;
        settings.banks = banks;
        Probe probe(settings);
        const Clock alone = probe.call(0, "load", word - 8);
        const Clock waited = probe.counters(3).busWaitClocks;
        for (unsigned cpu = 0; cpu < 4; ++cpu)
            probe.start(cpu, "load", word + cpu * stride);
        const Clock wait = probe.elapsed() - alone;
        CHECK(probe.counters(3).busWaitClocks - waited == wait);
        CHECK(probe.machine.cpu(0).clock + wait == probe.machine.cpu(3).clock);
        return wait;
    };
    CHECK(lastWait(8, 8) == 3);
    CHECK(lastWait(8, 64) == 3 * 4);
    CHECK(lastWait(1, 8) == 3 * 4);
}

TEST_CASE("An interlocked access goes to memory even if the line is cached") {
    Probe probe(inStep(2));
    probe.reads(0, word);
    probe.reads(1, word);
    const std::uint64_t all = probe.transactions();
    const std::uint64_t interlocked = probe.machine.bus.counters.interlocked;
    probe.call(0, "lock", word);
    CHECK(probe.transactions() == all + 1);
    CHECK(probe.machine.bus.counters.interlocked == interlocked + 1);
    CHECK(probe.reads(1, word) == 1);
    CHECK(probe.loaded(1) == 1);
}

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

TEST_CASE("A ROM prints on the console and finds nothing beyond memory") {
    Machine machine(smallMachine(1), romOf(R"(
        movb    'x', @0xFFFC0001        # never requested
        .irp    letter, 'o', 'k'
1:      cmpqb   0, @0xFFFC0000; bne 1b
        movb    \letter, @0xFFFC0001; movqb 1, @0xFFFC0000
        .endr
        movqd   5, @0x100000; movd @0x100000, r0
        movqd   5, here; movd here, r1
        wait
here:   .long   77
)"));
    REQUIRE(machine.run(100'000).reason == Stop::Reason::Halt);
    CHECK(machine.controlCard.console == "ok");
    CHECK(machine.cpu(0).registers.r[0] == 0xFFFFFFFF);
    CHECK(machine.cpu(0).registers.r[1] == 77);
}

TEST_CASE("The counter gives microseconds, to one reader every 2.5") {
    Settings settings = inStep(3);
    settings.megahertz = 10;
    Probe probe(settings);
    probe.machine.run(10'000'000);
    for (unsigned cpu = 0; cpu < 3; ++cpu)
        probe.start(cpu, "load", 0xFFFD0200);
    probe.finish();
    // They start at 1,000,100 microseconds and take 0.8 to form the address.
    CHECK(probe.loaded(0) == 1'000'103);
    CHECK(probe.loaded(1) == 1'000'105);
    CHECK(probe.loaded(2) == 1'000'108);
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
