#include "lab/console/bare_machine.hpp"
#include "tests/catch.hpp"

TEST_CASE("A client of BareMachine") {
    using namespace multimax;
    lab::Settings settings;
    settings.assign("machine.cpus=2");
    const Executable rom = lab::console::loadRom(SOURCE_DIR "/examples/bare_metal/roll_call.s");
    lab::console::BareMachine bare(rom, settings, {.exact = true}, 10.0);
    while (bare.advance(1000)) {
    }
    CHECK(bare.outcome() == lab::Outcome::Done);
    CHECK(bare.report().starts_with("every CPU has halted"));
    CHECK(bare.machine.cpu(1).halted);
    CHECK(!bare.machine.controlCard.console.empty());
    CHECK_THAT(bare.takeOutput(), Catch::Contains("1"));

    lab::console::BareMachine other(rom, settings);
    other.interrupt();
    CHECK(other.outcome() == lab::Outcome::Interrupted);
}
