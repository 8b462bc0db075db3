// The caches and write buffers, as programs meet them.
#include "tests/catch.hpp"
#include "tests/multimax/probe.hpp"

namespace multimax::hardware {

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

TEST_CASE("A view can see a cache's slots and a line's holders") {
    Probe probe(inStep(3));
    probe.reads(0, word);
    probe.reads(2, word);
    const Cache& cache = probe.machine.processor(2).cache;
    CHECK(cache.slotCount() == 4096);
    CHECK(cache.slotOf(cache.lineOf(word + 0x10000)) == 0x820);
    CHECK(cache.addressOf(cache.slot(0x820).line) == word);
    CHECK(cache.slot(0x820).state == LineState::Valid);
    CHECK(probe.machine.memory.holdersOf(word + 15) == 0b101);
    probe.call(0, "store", word);
    CHECK(cache.slot(0x820).line == Cache::noLine);
    CHECK(cache.slot(0x820).state == LineState::Invalid);
    CHECK(probe.machine.memory.holdersOf(word) == 0b001);
    CHECK(probe.machine.memory.holdersOf(0xFFFA0000) == 0);
}

} // namespace multimax::hardware
