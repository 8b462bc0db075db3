#include "lab/monitor/debugger.hpp"
#include "tests/catch.hpp"

TEST_CASE("A client of Debugger, with a Companion") {
    using namespace multimax;
    using Reason = lab::DebugStop::Reason;
    const lab::GuestProgram program = lab::loadProgram("example:hello");
    lab::RunRequest request;
    request.settings.assign("machine.cpus=1");
    request.settings.assign("memory.mbytes=4");
    lab::Debugger debugger(program, request, lab::HistoryLimits{.stepsBetweenSnapshots = 100});

    struct Restores : lab::Companion {
        Saved save() const override { return {7, sizeof(int)}; }
        void restore(const std::any& state, lab::Clock /*clock*/) override {
            seen = state.has_value() ? std::any_cast<int>(state) : 0;
        }
        int seen = 0;
    } companion;
    debugger.addCompanion(&companion);

    const lab::Breakpoint line = debugger.breakAtLine(0, 1);
    const lab::Breakpoint label = debugger.breakAtSymbol("start");
    debugger.enable(label.id, false);
    debugger.remove(debugger.breakAtAddress(1).id);
    debugger.remove(debugger.breakAtTime(5).id);
    CHECK(debugger.breakpoints().size() == 2);
    CHECK(debugger.breakpoint(line.id).sites == line.sites);

    const lab::DebugStop stop = debugger.forward();
    REQUIRE((stop.reason == Reason::Breakpoint && stop.hits.at(0).id == line.id));
    CHECK(debugger.track(stop.cpu.value()).agent != 0);
    CHECK(debugger.joyce()->program.lineAt(debugger.track(0).site).line == line.line);
    CHECK(debugger.clockOf(debugger.time()) == debugger.now().clock);
    CHECK(debugger.timeOf(debugger.programStart().value()) == 0);
    const std::uint32_t top = debugger.executable().findSymbol("stack_top")->value;
    CHECK(debugger.spaceOf(0)->peek(top) > debugger.track(0).agent);
    debugger.remove(debugger.watch(top).id);
    CHECK(debugger.lastInvalidation(0) == nullptr);

    debugger.aim({.unit = lab::Goal::Unit::Instruction, .cpu = 0});
    CHECK(debugger.advance(1000).moment.steps == stop.moment.steps + 1);
    CHECK(debugger.backward({lab::Goal::Unit::Instruction}).moment.steps == stop.moment.steps);
    CHECK(companion.seen == 7);
    debugger.removeCompanion(&companion);

    CHECK(debugger.goToTime(1e6).reason == Reason::Ended);
    CHECK((debugger.output().ends_with("Multimax!\n") && debugger.errors().empty()));
    CHECK(debugger.furthest() == debugger.machine().now());
    debugger.goTo(debugger.beginning());
    CHECK((debugger.output().empty() && !debugger.run().job.outcome()));
    CHECK(debugger.history().bytes() <= debugger.history().budget());
}
