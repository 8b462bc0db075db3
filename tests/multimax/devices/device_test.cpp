// The machine's own devices, and one that is added from outside.
#include "emulator/multimax/dry_run.hpp"
#include "tests/catch.hpp"
#include "tests/multimax/probe.hpp"

namespace multimax::hardware {

namespace {

struct AlarmState {
    Clock due = noEvent;
    std::uint32_t rings = 0;
    std::vector<Clock> aheadAtRing; // how far CPU 1 was beyond the event
};

// Writing a number of clocks sets it. It then counts a ring, in its register and in memory.
class Alarm final : public DeviceWith<AlarmState> {
public:
    static constexpr address_map::Range range{0xFFFE0000, 4};

    explicit Alarm(Machine& machine) : DeviceWith({range}), machine_(machine) {}

    std::uint32_t read(const Access& access) override { return access.partOf(rings); }
    void write(const Access& access, std::uint32_t value) override { due = access.clock + value; }
    Clock nextEvent() const override { return due; }
    void fireEvent() override {
        CHECK(machine_.now() == due);
        aheadAtRing.push_back(machine_.cpu(1).clock - std::exchange(due, noEvent));
        machine_.poke(word, ++rings);
    }

    using AlarmState::aheadAtRing;

private:
    Machine& machine_;
};

// CPU 0 sets the alarm twice, and polls it and then memory. CPU 1 spins in its cache.
constexpr const char* alarmProgram = R"(
alarm = 0xFFFE0000
        cmpqd   0, r7; bne 2f
        movd    50000, @alarm
1:      cmpqb   0, @alarm; beq 1b
        movd    70000, @alarm
2:      cmpqd   2, @0x8200; bne 2b
        movd    @alarm, r0
        wait
)";

// The example in docs/emulator.md.
struct TimerState {
    Clock due = noEvent;
    bool expired = false;
};

struct Timer : DeviceWith<TimerState> {
    Timer() : DeviceWith({{0xFFFE0000, 4}}) {}
    std::uint32_t read(const Access& access) override { return access.partOf(expired); }
    void write(const Access& access, std::uint32_t clocks) override { due = access.clock + clocks; }
    Clock nextEvent() const override { return due; }
    void fireEvent() override {
        due = noEvent;
        expired = true;
    }
};

} // namespace

TEST_CASE("A device's event comes between two instructions, however soon it is due") {
    Rig rig(smallMachine(1), R"(
        movd    1000, @0xFFFE0000; movd @0xFFFE0000, r0
        movqd   0, @0xFFFE0000; movd @0xFFFE0000, r1
        wait
)",
            {GENERATE(false, true)});
    Timer timer;
    rig.machine.attach(timer);
    rig.finish();
    CHECK(rig.machine.cpu(0).registers.r[0] == 0);
    CHECK(rig.machine.cpu(0).registers.r[1] == 1);
}

TEST_CASE("An added device is read and written, and its events come on time, in both loops") {
    const auto run = [](bool exact) {
        Rig rig(smallMachine(2), alarmProgram, {exact});
        Alarm alarm(rig.machine);
        rig.machine.attach(alarm);
        // Both CPUs spin by then, but the alarm will end that.
        CHECK(rig.machine.run(100'000).reason == Stop::Reason::Limit);
        const Clock end = rig.finish();
        CHECK((end > 120'000 && end < 120'400));
        CHECK(rig.machine.cpu(1).registers.r[0] == 2);
        CHECK((rig.machine.skippedInstructions() > 5000) != exact);
        REQUIRE(alarm.aheadAtRing.size() == 2);
        for (const Clock late : alarm.aheadAtRing)
            CHECK(late < 30); // within one instruction
        return std::tuple(rig.machine.cpu(0).state(), rig.machine.cpu(1).state(),
                          alarm.aheadAtRing);
    };
    CHECK((run(false) == run(true)));
}

TEST_CASE("A snapshot holds an added device's state and its event") {
    Rig rig(smallMachine(2), alarmProgram, {GENERATE(false, true)});
    Alarm alarm(rig.machine);
    rig.machine.attach(alarm);
    rig.machine.run(20'000);
    const Machine::Snapshot beforeRinging = rig.machine.save();
    const Clock end = rig.finish();
    rig.machine.restore(beforeRinging);
    CHECK(alarm.read({Alarm::range.start}) == 0);
    CHECK(rig.finish() == end);
    CHECK(alarm.aheadAtRing.size() == 2);
}

TEST_CASE("A spinning CPU is not deadlocked while an event is pending") {
    Rig rig(smallMachine(1), "movd 5000, @0xFFFE0000; 1: cmpqd 0, @0x8200; beq 1b");
    Timer timer;
    rig.machine.attach(timer);
    const auto waitsForEverAt = [&](Clock clock) {
        rig.machine.run(clock);
        const DryRun::Thread thread{0, rig.machine.cpu(0).save()};
        return DryRun(rig.machine).allWaitForEver({&thread, 1}, {100, false});
    };
    CHECK(!waitsForEverAt(1000));
    CHECK(waitsForEverAt(6000));
}

TEST_CASE("A device needs addresses of its own") {
    Machine machine(smallMachine(1), {});
    Device device(
        {GENERATE(address_map::Range{0xFFFFC, 8}, address_map::Range{0xFFFAFFFC, 8},
                  address_map::Range{0xFFFD0000, 0x1000}, address_map::Range{0xFFFE0000, 2})});
    CHECK_THROWS_AS(machine.attach(device), std::invalid_argument);
}

TEST_CASE("Each card has its own local RAM, which a snapshot holds") {
    Rig rig(smallMachine(4), R"(
        tbitb   0, r7; bfs 1f
        addr    1(r7), @0xFFF91000
1:      movd    100, r0
2:      acbd    -1, r0, 2b
        movd    @0xFFF91000, r1; wait
)");
    const Machine::Snapshot blank = rig.machine.save();
    rig.finish();
    CHECK(rig.machine.cpu(1).registers.r[1] == 1);
    CHECK(rig.machine.cpu(3).registers.r[1] == 3);
    rig.machine.restore(blank);
    CHECK(rig.machine.contentsAt(0xFFF91000, 3)[0] == 0);
}

TEST_CASE("A ROM prints on the console and finds nothing beyond memory") {
    Machine machine(smallMachine(1), testing::romOf(R"(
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

} // namespace multimax::hardware
