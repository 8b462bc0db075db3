// The Nanobus against its reference model.
#include "emulator/multimax/bus/nanobus.hpp"
#include "emulator/multimax/bus/reference_bus.hpp"
#include "tests/catch.hpp"

#include <random>

namespace multimax::hardware {

namespace {

// Returns when it is done on each bus.
std::pair<Nanobus::Outcome, BusCycle> onBoth(Nanobus& bus, ReferenceBus& reference,
                                             unsigned lineBytes, unsigned kind,
                                             PhysicalAddress address, BusCycle at) {
    using namespace transaction;
    switch (kind % 4) {
    case 0: return {bus.transact<Read<true>>(address, at), reference.read(address, lineBytes, at)};
    case 1: return {bus.transact<Read<false>>(address, at), reference.read(address, 4, at)};
    case 2: return {bus.transact<Write>(address, at), reference.write(address, at)};
    default: return {bus.transact<Interlock>(address, at), reference.interlock(address, at)};
    }
}

// Bursts of every density, a little out of order, with pauses that take the rings round.
void compareBuses(const Settings& settings, unsigned bursts) {
    Nanobus bus(settings);
    ReferenceBus reference(settings);
    std::mt19937 random(settings.banks);
    const auto below = [&](unsigned limit) { return static_cast<unsigned>(random() % limit); };
    BusCycle now = 0, longestWait = 0;
    for (unsigned burst = 0; burst < bursts; ++burst) {
        const unsigned spacing = 2 + below(20), addresses = 8U << below(8);
        BusCycle lastDone = 0;
        for (unsigned n = 0; n < 100; ++n) {
            now += below(spacing);
            const unsigned kind = below(4), address = below(addresses);
            const BusCycle at = now + below(40);
            const auto [outcome, wanted] =
                onBoth(bus, reference, settings.lineBytes, kind, address, at);
            if (outcome.done != wanted)
                FAIL("kind " << kind << " at cycle " << at << " ends at " << outcome.done
                             << ", not " << wanted);
            if (n == 0 && outcome.alone != wanted)
                FAIL("kind " << kind << " takes another time on an idle bus");
            longestWait = std::max(longestWait, outcome.done - outcome.alone);
            lastDone = std::max(lastDone, outcome.done);
        }
        // Often to just before a multiple of 2^14 cycles, where the rings are reopened.
        now = std::max(now, lastDone) + 100;
        now += below(2) == 0 ? below(3000) : (-now - below(300)) % 16'384;
    }
    CHECK(longestWait > 100);
    CHECK(now > 300'000);
}

} // namespace

TEST_CASE("The standard bus gives the times of the reference, in both ways of reserving") {
    REQUIRE(Nanobus(Settings{}).isStandard());
    compareBuses({}, 500); // the long queues do not fit in a window
}

TEST_CASE("So do buses of other shapes") {
    Settings settings;
    std::tie(settings.banks, settings.bankCycles, settings.lineBytes, settings.busDataBytes,
             settings.arbitrationCycles) =
        GENERATE(table<unsigned, unsigned, unsigned, unsigned, unsigned>(
            {{1, 1, 16, 4, 0}, {2, 16, 32, 8, 3}, {64, 7, 4, 64, 16}, {4, 2, 64, 4, 1}}));
    CAPTURE(settings.banks);
    CHECK_FALSE(Nanobus(settings).isStandard());
    compareBuses(settings, 80);
}

TEST_CASE("A queue for one bank may be tens of thousands of cycles long") {
    Nanobus bus({});
    constexpr BusCycle writes = 11'000;
    BusCycle done = 0;
    for (BusCycle n = 0; n < writes; ++n)
        done = bus.transact<transaction::Write>(0, n < 4000 ? 0 : 2 * n).done;
    CHECK(done == 3 + 4 * (writes - 1));
}

TEST_CASE("With slow CPUs, a request thousands of clocks late still meets those of its time") {
    Settings settings;
    settings.megahertz = 1; // 12.5 bus cycles a clock
    Nanobus bus(settings);
    ReferenceBus reference(settings);
    for (const BusCycle at : {1000, 100'000, 1000, 1000 + 65'536, 1000 + 131'072})
        CHECK(bus.transact<transaction::Write>(0, at).done == reference.write(0, at));
}

TEST_CASE("Consecutive beats lie in consecutive banks") {
    Settings settings;
    CHECK(Nanobus(settings).bankOf(0x1007) == 0);
    CHECK(Nanobus(settings).bankOf(0x1038) == 7);
    settings.banks = 2;
    settings.busDataBytes = 4;
    CHECK(Nanobus(settings).bankOf(0x1007) == 1);
    CHECK(Nanobus(settings).bankOf(0x1038) == 0);
}

TEST_CASE("The bus's load is its data cycles' share of the time") {
    CHECK(busLoad({}, 25, 8) == 0.25); // of 80 ns each
    CHECK(busLoad({}, 101, 8) == 1);
    CHECK(busLoad({}, 3, 0) == 0);
}

} // namespace multimax::hardware
