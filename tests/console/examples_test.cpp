// Each assembly example shows what its header says.
#include "tests/running.hpp"

namespace multimax::testing {
namespace {

struct Shown {
    Shown(const std::string& name, unsigned cpus, const std::vector<std::string>& settings = {}) {
        const RunResult result = run(lab::loadProgram("example:" + name), on(cpus, settings));
        REQUIRE(std::sscanf(outputOf(result).c_str(), "%u of %u updates counted, in %u", &counted,
                            &made, &microseconds) == 3);
        total = result.statistics.whole.total();
        bus = result.statistics.whole.bus;
    }

    unsigned counted = 0, made = 0, microseconds = 0;
    lab::CpuActivity total;
    hardware::BusCounters bus;
};

} // namespace

TEST_CASE("No two examples share a name") {
    for (const EmbeddedFile& example : lab::examples())
        CHECK(&lab::findExample(example.name.substr(0, example.name.rfind('.'))) == &example);
}

TEST_CASE("The greeting takes ten instructions") {
    const RunResult result = run(lab::loadProgram("example:greeting.s"));
    CHECK(outputOf(result) == "Hello from the NS32332!\n");
    CHECK(result.statistics.whole.total().instructions == 10);
}

TEST_CASE("A counter with no lock loses updates, but not on one CPU") {
    CHECK(Shown("lost_updates.s", 1).counted == 2000);
    const Shown racing("lost_updates.s", 8);
    CHECK(racing.made == 16000);
    CHECK(racing.counted < racing.made / 2);
    CHECK(racing.bus.interlocked == 0);
    CHECK(racing.total.invalidations > 2000);
}

TEST_CASE("Both locks lose nothing, and spinning in the cache spares the bus") {
    const unsigned cpus = GENERATE(1, 2, 8, 18);
    const Shown hammering("lock_test_and_set.s", cpus), reading("lock_in_cache.s", cpus);
    CHECK(hammering.counted == 200 * cpus);
    CHECK(reading.counted == 200 * cpus);
    if (cpus == 1)
        CHECK(hammering.bus.interlocked == 200);
    else
        CHECK(hammering.bus.interlocked > 3 * reading.bus.interlocked);
    if (cpus == 18) {
        CHECK(hammering.total.busWait > 2 * reading.total.busWait);
        CHECK(hammering.microseconds > reading.microseconds);
    }
}

TEST_CASE("Padding ends false sharing, if it is as wide as a line") {
    const Shown packed("false_sharing.s", 4), padded("padded_counters.s", 4);
    CHECK(packed.counted == 8000);
    CHECK(padded.counted == 8000);
    CHECK(packed.total.invalidations > 100 * padded.total.invalidations);
    CHECK(packed.total.misses > 20 * padded.total.misses);
    CHECK(packed.bus.writes == padded.bus.writes);
    CHECK(packed.microseconds > padded.microseconds);
    CHECK(Shown("padded_counters.s", 4, {"cache.line_bytes=64"}).total.invalidations > 4000);
}

} // namespace multimax::testing
