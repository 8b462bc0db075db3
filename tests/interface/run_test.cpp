#include "lab/run.hpp"
#include "tests/catch.hpp"

TEST_CASE("A client of Run") {
    using namespace multimax;
    const lab::GuestProgram program{
        "sum.joyce", joyce::compileText("agent main(io: system); var i: integer;\n"
                                        "begin io?readint(i); io!writeint(i + 2) end.",
                                        "sum.joyce")};
    lab::RunRequest request;
    request.processors = 2;
    request.settings.assign("memory.mbytes=4");
    request.settings.hardware.cpus = 2;
    request.options = {.exact = true, .seed = 1};
    request.maxSeconds = lab::longestRunSeconds;
    request.environment.input = std::make_shared<umax::TextFile>("40");
    request.check();

    lab::Run run(program, request);
    REQUIRE(run.advance(1000));
    const lab::Run::Snapshot snapshot = run.save();
    const hardware::Clock saved = run.machine().now();
    REQUIRE(run.advanceTo(saved + 15'000));
    run.restore(snapshot);
    CHECK(run.computer.machine.now() == saved);
    CHECK(run.statistics().simulatedUs() == Approx(1000).margin(1));

    struct Pauser : hardware::Observer {
        void executed(const Executed& instruction) override {
            cpu = instruction.processor.number;
            running->pause();
        }
        lab::Run* running = nullptr;
        unsigned cpu = 9;
    } pauser;
    pauser.running = &run;
    run.machine().observeEveryInstruction(&pauser);
    REQUIRE(run.advance(1e6));
    run.machine().stopObserving(&pauser);
    CHECK(pauser.cpu == 1);
    CHECK(run.machine().cpu(1).instructions > 0);
    CHECK(run.machine().processor(1).counters.misses > 0);
    CHECK(run.machine().bus.counters.reads > 0);

    const lab::RunResult result = run.finish([](const lab::Run&) { return true; });
    CHECK(lab::nameOf(result.outcome) == "done");
    CHECK(result.output == "42");
    CHECK((result.errors + result.report).empty());
    CHECK(result.statistics.joyce.agents == 1);
    CHECK(result.statistics.programUs() < result.statistics.simulatedUs());
    CHECK(result.statistics.program.total().hitRate() > 0);
}
