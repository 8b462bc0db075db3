#include "lab/experiments/sweep_data.hpp"
#include "lab/experiments/sweep_report.hpp"
#include "tests/running.hpp"

namespace multimax::testing {
namespace {

lab::SweepRequest over(const std::vector<unsigned>& processors,
                       const std::vector<std::string>& variations = {}) {
    lab::SweepRequest request{on(std::ranges::max(processors)), processors, {}};
    for (const std::string& variation : variations)
        request.variations.push_back(lab::Variation::parse(variation));
    return request;
}

// An empty input that counts its reads.
struct WatchedInput : umax::TextFile {
    std::string read(std::size_t most) override {
        ++reads;
        return TextFile::read(most);
    }
    int reads = 0;
};

} // namespace

TEST_CASE("Amdahl's law is recovered from speed-ups that obey it") {
    const lab::AmdahlFit fit =
        lab::fitAmdahl({{1, 1}, {2, 1.6}, {3, 2}, {9, 3}}).value_or(lab::AmdahlFit{});
    CHECK(fit.serialFraction == Approx(0.25));
    CHECK(fit.largestError == Approx(0).margin(1e-12));
    CHECK(!lab::fitAmdahl({{1, 1}}));
    for (const double speedup : {0.5, 2.5})
        CHECK(!lab::fitAmdahl({{2, speedup}}).value_or(fit).meaningful());
}

TEST_CASE("Each point is the run of its settings, measured against one processor with them") {
    const lab::GuestProgram program = lab::loadProgram("example:semaphore");
    const lab::SweepRequest request = over({2, 3}, {"cpu.mhz=15,7.5", "cache.kbytes=0,64"});
    const lab::Sweep sweep = runSweep(program, request, {3});
    REQUIRE(sweep.groups.size() == 4);
    CHECK(sweep.groups[2].combination.name() == "cpu.mhz=7.5, cache.kbytes=0");
    const auto time = [&](unsigned processors) {
        return run(program, on(processors, {"machine.cpus=3", "cpu.mhz=7.5", "cache.kbytes=0"}))
            .statistics.programUs();
    };
    const lab::SweepPoint& point = sweep.groups[2].points.at(1);
    CHECK(point.programUs() == time(3));
    CHECK(point.speedup == time(1) / time(3));
    CHECK(point.efficiency() == time(1) / time(3) / 3);
    CHECK(toJson(sweep) == toJson(runSweep(program, request, {1})));
}

TEST_CASE("One agent keeps one processor busy, and leaves the input alone") {
    lab::SweepRequest request = over({1, 4});
    request.common.settings.hardware.cpus = 8;
    const auto input = std::make_shared<WatchedInput>();
    request.common.environment.input = input;
    const lab::Sweep sweep = runSweep(
        compiled("agent main; var i: integer; begin while i < 2000 do i := i + 1 end."), request);
    CHECK(sweep.groups[0].points[0].idling() == Approx(0).margin(0.01));
    CHECK(sweep.groups[0].points[1].idling() == Approx(0.75).margin(0.01));
    CHECK(sweep.groups[0].points[1].speedup.value_or(0) == Approx(1).margin(0.01));
    CHECK(input->reads == 0);
}

TEST_CASE("A sweep with a bad point runs none") {
    const lab::GuestProgram program =
        compiled("agent main(io: system); var i: integer; begin io?readint(i) end.");
    const auto input = std::make_shared<WatchedInput>();
    const auto refusal = [&](const std::vector<std::string>& variations, const char* cause) {
        lab::SweepRequest request = over({1, 4}, variations);
        request.common.environment.input = input;
        CHECK_THROWS_WITH(runSweep(program, request, {1}), Contains(cause));
    };
    refusal({"machine.cpus=4,2"}, "with machine.cpus=2");
    refusal({"kernel.stack_kbytes=0,100000"}, "raise memory.mbytes");
    refusal({"cache.kbyte=1"}, "did you mean cache.kbytes");
    refusal({"cache.kbytes=1,"}, "not ''");
    refusal({"cpu.mhz=15,15.0"}, "twice");
    refusal({"cpu.mhz=15", "cpu.mhz=10"}, "twice");
    CHECK(input->reads == 0);
}

TEST_CASE("A point that reaches the time limit keeps the others") {
    lab::SweepRequest request = over({1, 2}, {"cpu.mhz=15,1"});
    request.common.maxSeconds = 0.6;
    const lab::Sweep sweep = runSweep(lab::loadProgram("example:semaphore"), request);
    CHECK(sweep.worst() == Outcome::TimeLimit);
    CHECK(sweep.groups[0].points[1].speedup > 1);
    CHECK(!sweep.groups[1].points[1].speedup);
    CHECK(!sweep.groups[1].amdahl);
    CHECK(!sweep.outputsDiffer());
    CHECK_THAT(toText(sweep), Contains("2  max-time"));
    CHECK_THAT(problemsOf(sweep), StartsWith("With -p 1,2 and cpu.mhz=1:\nstopped at"));
}

TEST_CASE("Cancelling ends an endless sweep") {
    lab::SweepRequest request = over({1, 2});
    request.common.maxSeconds.reset();
    int calls = 0;
    const lab::Sweep sweep =
        runSweep(compiled("agent main; var i: integer; begin while true do i := 1 - i end."),
                 request, {2, [&](std::size_t, std::size_t) { return ++calls < 4; }});
    CHECK(sweep.worst() == Outcome::Interrupted);
    CHECK_THAT(toHtml(sweep), Contains("interrupted") && !Contains("nan"));
}

TEST_CASE("One ready queue stops scaling, and spinning on the bus makes it worse") {
    const lab::Sweep sweep = runSweep(
        lab::loadProgram("example:pairs"),
        over({18}, {"kernel.ready_queues=per-processor,single", "kernel.spin=cached,interlocked"}));
    const lab::SweepPoint& paper = sweep.groups.at(0).points[0];
    const lab::SweepPoint& single = sweep.groups.at(2).points[0];
    const lab::SweepPoint& interlocked = sweep.groups.at(3).points[0];
    CHECK(paper.speedup > 9);
    CHECK(paper.lockWaiting() < 0.1);
    CHECK(single.programUs() > 2 * paper.programUs());
    CHECK(single.lockWaiting() > 0.5);
    CHECK(interlocked.programUs() > 1.2 * single.programUs());
    CHECK(interlocked.result.statistics.program.bus.interlocked >
          3 * single.result.statistics.program.bus.interlocked);
    // Where locks are seldom contended, the way of waiting hardly matters.
    CHECK(sweep.groups[1].points[0].programUs() == Approx(paper.programUs()).epsilon(0.05));
}

TEST_CASE("Communication is slower on 64 processors than on 32") {
    const lab::Sweep sweep = runSweep(lab::loadProgram("example:pairs"), over({32, 64}));
    CHECK(sweep.worst() == Outcome::Done);
    CHECK(sweep.groups[0].points[1].speedup < sweep.groups[0].points[0].speedup);
}

} // namespace multimax::testing
