// The machine does what its protocol says. exactness_test.cpp runs these protocols in both loops.
#include "tests/catch.hpp"
#include "tests/multimax/memory/protocols.hpp"
#include "tests/multimax/probe.hpp"

namespace multimax::hardware {

namespace {

struct LastTransaction : Observer {
    void transacted(const Transaction& transaction) override {
        invalidated = transaction.invalidated;
    }

    std::uint64_t invalidated = UINT64_MAX;
};

} // namespace

TEST_CASE("Under an update protocol a write leaves the other copies, with the new value") {
    Probe probe(inStep(2), std::make_unique<WriteUpdate>());
    LastTransaction last;
    probe.machine.observeBus(&last);
    probe.reads(1, word);
    probe.call(0, "store", word, 42);
    CHECK(last.invalidated == 0);
    CHECK(probe.reads(1, word) == 0);
    CHECK(probe.loaded(1) == 42);
    CHECK(probe.counters(1).invalidations == 0);
}

TEST_CASE("A protocol may take a line away on a read, and from the writer") {
    Rig rig(smallMachine(2), R"(
        cmpqd   0, r7; beq 1f
        .balign 16
        movd    @0x8200, r0; wait
        .balign 16
1:      movd    100, r0
2:      acbd    -1, r0, 2b
        movd    @0x8200, r0; wait
        movd    r0, @0x8200; wait
)",
            {}, std::make_unique<SingleCopy>());
    rig.machine.run(100'000);
    CHECK(rig.machine.memory.holdersOf(word) == 0b10);
    rig.finish();
    CHECK(rig.machine.memory.holdersOf(word) == 0b01);
    CHECK(!rig.machine.processor(1).cache.holds(word / 16));
    rig.machine.cpu(0).halted = false;
    rig.finish();
    CHECK(rig.machine.memory.holdersOf(word) == 0);
}

TEST_CASE("A write-back protocol's states decide what reaches the bus, and are in a snapshot") {
    using Protocol = WriteBackWhenAlone;
    Probe probe(inStep(2), std::make_unique<Protocol>());
    const auto state = [&](unsigned cpu) {
        return probe.machine.processor(cpu).cache.stateOf(word / 16);
    };
    const auto writes = [&](const char* routine, std::uint32_t at) {
        const std::uint64_t before = probe.machine.bus.counters.writes;
        probe.call(0, routine, at);
        return probe.machine.bus.counters.writes - before;
    };
    CHECK(writes("store", word) == 0);
    CHECK(state(0) == Protocol::dirty);
    const Machine::Snapshot whileDirty = probe.machine.save();

    probe.reads(1, word);
    CHECK((state(0) == Protocol::shared && state(1) == Protocol::shared));
    CHECK(writes("store", word) == 1);
    CHECK((state(0) == Protocol::exclusive && state(1) == LineState::Invalid));
    CHECK(writes("load", word + 0x10000) == 0);

    probe.machine.restore(whileDirty);
    CHECK(writes("load", word + 0x10000) == 1);
    CHECK(state(0) == LineState::Invalid);
}

} // namespace multimax::hardware
