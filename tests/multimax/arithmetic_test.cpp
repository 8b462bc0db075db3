// The machine's quick ways of reckoning, each against the plain way written out here.
#include "emulator/multimax/nanobus.hpp"
#include "emulator/multimax/turn_order.hpp"
#include "tests/catch.hpp"

#include <map>
#include <random>
#include <set>

using namespace multimax::hardware;

namespace {

// The bus as the manual describes it, with a set of the busy cycles for each part.
class PlainBus {
public:
    explicit PlainBus(const Settings& settings) : s_(settings), banks_(settings.banks) {}

    BusCycle read(PhysicalAddress address, unsigned bytes, BusCycle requested) {
        const BusCycle addressed = sendAddress(requested);
        BusCycle done = 0;
        for (unsigned offset = 0; offset < bytes; offset += s_.busDataBytes) {
            const BusCycle start =
                occupy(bank(address / bytes * bytes + offset), addressed, s_.bankCycles);
            done = std::max(done, sendData(start + s_.bankCycles));
        }
        return done;
    }
    BusCycle write(PhysicalAddress address, BusCycle requested) {
        return occupy(bank(address), sendData(sendAddress(requested)), s_.bankCycles);
    }
    BusCycle interlock(PhysicalAddress address, BusCycle requested) {
        const BusCycle start =
            occupy(bank(address), sendData(sendAddress(requested)), 2 * s_.bankCycles);
        return sendData(start + s_.bankCycles);
    }

private:
    using Busy = std::set<BusCycle>;

    static BusCycle occupy(Busy& busy, BusCycle start, unsigned length) {
        for (auto next = busy.lower_bound(start); next != busy.end() && *next < start + length;
             ++next)
            start = *next + 1;
        for (unsigned n = 0; n < length; ++n)
            busy.insert(start + n);
        return start;
    }
    BusCycle sendAddress(BusCycle requested) {
        return occupy(addressBus_, requested + s_.arbitrationCycles, 1) + 1;
    }
    BusCycle sendData(BusCycle earliest) { return occupy(dataBus_, earliest, 1) + 1; }
    Busy& bank(PhysicalAddress address) { return banks_[address / s_.busDataBytes % s_.banks]; }

    Settings s_;
    Busy addressBus_, dataBus_;
    std::vector<Busy> banks_;
};

// Returns when it is done on each bus.
template <bool Standard>
std::pair<Nanobus::Outcome, BusCycle> onBoth(Nanobus& bus, PlainBus& plain, unsigned lineBytes,
                                             unsigned kind, PhysicalAddress address, BusCycle at) {
    using namespace protocol;
    switch (kind % 4) {
    case 0:
        return {bus.transact<Read<true>, Standard>(address, at),
                plain.read(address, lineBytes, at)};
    case 1: return {bus.transact<Read<false>, Standard>(address, at), plain.read(address, 4, at)};
    case 2: return {bus.transact<Write, Standard>(address, at), plain.write(address, at)};
    default: return {bus.transact<Interlock, Standard>(address, at), plain.interlock(address, at)};
    }
}

// Bursts of every density, a little out of order, with pauses that take the rings round.
template <bool Standard>
void compareBuses(const Settings& settings, unsigned bursts) {
    Nanobus bus(settings);
    PlainBus plain(settings);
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
                onBoth<Standard>(bus, plain, settings.lineBytes, kind, address, at);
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

TEST_CASE("The standard bus gives the times of the plain model, in both ways of booking") {
    REQUIRE(Nanobus(Settings{}).isStandard());
    compareBuses<true>({}, 400);
    compareBuses<false>({}, 100);
}

TEST_CASE("So do buses of other shapes") {
    Settings settings;
    std::tie(settings.banks, settings.bankCycles, settings.lineBytes, settings.busDataBytes,
             settings.arbitrationCycles) =
        GENERATE(table<unsigned, unsigned, unsigned, unsigned, unsigned>(
            {{1, 1, 16, 4, 0}, {2, 16, 32, 8, 3}, {64, 7, 4, 64, 16}, {4, 2, 64, 4, 1}}));
    CAPTURE(settings.banks);
    CHECK_FALSE(Nanobus(settings).isStandard());
    compareBuses<false>(settings, 80);
}

TEST_CASE("A queue for one bank may be tens of thousands of cycles long") {
    Nanobus bus({});
    constexpr BusCycle writes = 11'000;
    BusCycle done = 0;
    for (BusCycle n = 0; n < writes; ++n)
        done = bus.transact<protocol::Write, true>(0, n < 4000 ? 0 : 2 * n).done;
    CHECK(done == 3 + 4 * (writes - 1));
}

TEST_CASE("With slow CPUs, a request thousands of clocks late still meets those of its time") {
    Settings settings;
    settings.megahertz = 1; // 12.5 bus cycles a clock
    Nanobus bus(settings);
    PlainBus plain(settings);
    for (const BusCycle at : {1000, 100'000, 1000, 1000 + 65'536, 1000 + 131'072})
        CHECK(bus.transact<protocol::Write>(0, at).done == plain.write(0, at));
}

TEST_CASE("The first turn is the least of those entered") {
    TurnOrder order;
    std::map<unsigned, Turn> waiting;
    std::mt19937_64 random(1);
    for (unsigned step = 0; step < 20'000; ++step) {
        const unsigned cpu = random() % mostCpus;
        order.withdraw(cpu);
        waiting.erase(cpu);
        // Ties in the clock are common, and some clocks are far beyond what a real holds exactly.
        const Clock base = step % 2000 < 1000 ? 0 : Clock{1} << 54;
        if (step % 500 < 300)
            order.enter(cpu, waiting[cpu] = turnAt(base + random() % 8, cpu));
        Turn least = TurnOrder::never;
        for (const auto& [number, turn] : waiting)
            least = std::min(least, turn);
        if (order.first() != least)
            FAIL("at step " << step << " the first is " << order.first() << ", not " << least);
    }
    order.clear();
    CHECK(order.first() == TurnOrder::never);
}

TEST_CASE("Clocks and bus cycles convert as by division, rounded up") {
    const auto [numerator, denominator] = GENERATE(table<std::uint64_t, std::uint64_t>(
        {{66'667, 80'000}, {80'000, 66'667}, {1000, 100'000'000}, {1'000'000, 1000}, {3, 3}}));
    const Ratio ratio(numerator, denominator);
    const std::uint64_t largest = UINT64_MAX / (numerator + denominator) - 2;
    std::mt19937_64 random(2);
    for (unsigned n = 0; n < 3000; ++n) {
        // Whole results, and their neighbours, are the hard cases.
        const std::uint64_t whole = (random() % largest >> n % 50) / denominator * denominator;
        for (const std::uint64_t number :
             {whole, whole + 1, whole + denominator - 1, random() % largest})
            if (ratio.of(number) != (number * numerator + denominator - 1) / denominator)
                FAIL(number << " * " << numerator << " / " << denominator);
    }
    CHECK(ratio.of(denominator) == numerator);
}
