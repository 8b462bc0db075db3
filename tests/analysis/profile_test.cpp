#include "lab/analysis/trace.hpp"
#include "lab/json.hpp"
#include "tests/analysis/programs.hpp"

namespace multimax::testing {
namespace {

void checkAddsUp(const lab::TimeTables& tables, const lab::Statistics& statistics) {
    CHECK(statistics.program.clocks > 0);
    CHECK(tables.whole.total() == statistics.processors * statistics.program.clocks);
    for (const auto* rows : {&tables.lines, &tables.procedures, &tables.routines}) {
        lab::TimeParts sum;
        for (const lab::TimeRow& row : *rows)
            sum += row.time;
        CHECK((rows->empty() || sum == tables.whole));
    }
}

std::vector<lab::GuestProgram> programsOfEveryOutcome() {
    return {compiled(fanInSource),
            compiled(failingSource),
            compiled(deadlockingSource),
            compiled("agent main; begin while true do end;"),
            lab::loadProgram("example:ring_buffer"),
            twoProcesses("addqd 1, first", "addqd 1, second"),
            twoProcesses("br parent", "nop")};
}

lab::RunRequest briefly(lab::RunRequest request) {
    request.maxSeconds = 0.25;
    return request;
}

std::string statisticsText(RunResult result) {
    result.statistics.hostSeconds = 0;
    return toJson(result) + result.output + result.errors + result.report;
}

} // namespace

TEST_CASE("the profile adds up, and is the same in both loops, whatever the outcome") {
    const lab::RunRequest request =
        briefly(GENERATE(on(1), on(3), seeded(on(4, {"machine.cpus=6"}), 7),
                         on(3, {"kernel.spin=interlocked", "kernel.ready_queues=single"})));
    for (const lab::GuestProgram& program : programsOfEveryOutcome()) {
        const Profiled quick(program, request);
        const Profiled exact(program, exactly(request));
        CAPTURE(program.name, request.processors, nameOf(quick.result.outcome));
        checkAddsUp(quick.time, quick.result.statistics);
        CHECK(quick.time == exact.time);
        CHECK(quick.sharing == exact.sharing);
        CHECK(quick.sharing.whole.invalidations ==
              quick.result.statistics.program.total().invalidations);
    }
}

TEST_CASE("profiling and tracing change no statistic") {
    const lab::RunRequest request = briefly(GENERATE(on(3), exactly(on(3)), seeded(on(3), 5)));
    for (const lab::GuestProgram& program : programsOfEveryOutcome()) {
        const RunResult plain = run(program, request);
        lab::Run watched(program, request);
        const lab::Profiler profiler(watched.computer, watched.job);
        const lab::Tracer tracer(watched.computer, watched.job, "/dev/null");
        const RunResult result = watched.finish();
        CHECK(statisticsText(result) == statisticsText(plain));
        CHECK(result.statistics.whole.cpus == plain.statistics.whole.cpus);
        CHECK(result.statistics.program.cpus == plain.statistics.program.cpus);
    }
}

TEST_CASE("the profile's parts agree with the machine's own counters") {
    const Profiled profiled(compiled(fanInSource),
                            on(4, {"machine.cpus=5", "kernel.ready_queues=single"}));
    lab::CpuActivity counted;
    for (unsigned cpu = 0; cpu < 4; ++cpu)
        counted += profiled.result.statistics.program.cpus[cpu];
    // The counters take whole instructions at the program's two ends.
    const auto near = [](ns32000::Clock clocks) { return Approx(clocks).margin(4 * 60); };
    const lab::TimeParts& whole = profiled.time.whole;
    CHECK(counted.lockWait > 2000);
    CHECK(whole.lockWaits == near(counted.lockWait));
    CHECK(whole.idle == near(counted.idle));
    CHECK(whole.misses + whole.busWaits ==
          near(counted.memoryWait + counted.busWait - counted.stalledWhileWaiting));
}

TEST_CASE("time goes to the line, procedure and routine that take it") {
    const Profiled profiled(compiled(R"(agent main;
  agent worker;
  var i, x: integer;
  begin i := 0;
    while i < 500 do begin
      x := i div 3 div 3 div 3 div 3 div 3 div 3;
      i := i + 1;
      i := i + 1
    end
  end;
begin worker end;
)"),
                            on(2));
    const lab::TimeTables& time = profiled.time;
    // One agent runs at a time, so one of the two processors idles.
    CHECK(rowNamed(time.lines, "(idling)").time.idle == Approx(time.programClocks).epsilon(0.02));
    const auto hottest = std::ranges::find_if(time.lines, [](const auto& row) { return row.line; });
    CHECK(hottest->name == "test.joyce:6");
    CHECK(hottest->source == "x := i div 3 div 3 div 3 div 3 div 3 div 3;");
    CHECK(rowNamed(time.procedures, "worker").time.total() >
          100 * rowNamed(time.procedures, "main").time.total());
    CHECK(rowNamed(time.routines, "op_divide").time.total() > time.programClocks / 3);
}

TEST_CASE("lines with the same code take the same instructions' time, dispatch included") {
    const Profiled profiled(compiled("agent main; var i: integer;\nbegin\ni := 1;\ni := 2;\n"
                                     "i := 3 div i;\ni := 4;\ni := 5 div i\nend;"),
                            on(1));
    const auto clocksOf = [&](int line) {
        return rowNamed(profiled.time.lines, fmt::format("test.joyce:{}", line)).time.instructions;
    };
    CHECK(clocksOf(4) == clocksOf(6));
    CHECK(clocksOf(5) > clocksOf(4));
}

TEST_CASE("the shim's costs are a part of their own, at the place that calls it") {
    const Profiled hello(lab::loadProgram("example:hello"), on(1, {"machine.cpus=2"}));
    CHECK(hello.time.whole.shim == hello.result.statistics.program.cpus[0].system);
    CHECK(hello.time.lines.front().line != 0);
    CHECK(hello.time.lines.front().time.shim > 0);

    const Profiled assembly(twoProcesses("nop", "divd 1, r3"), on(2));
    // Line 9 is the fork, and 16 and 24 are the bodies of the two loops.
    CHECK(rowNamed(assembly.time.lines, "test.s:9").time.shim >= 45'000 * 15);
    CHECK(rowNamed(assembly.time.lines, "test.s:24").source == "2:      divd 1, r3");
    CHECK(rowNamed(assembly.time.lines, "test.s:24").time.instructions >
          10 * rowNamed(assembly.time.lines, "test.s:16").time.instructions);
    CHECK(assembly.time.procedures.empty());
    CHECK(assembly.time.whole.shim == assembly.result.statistics.program.total().system);
    CHECK(assembly.time.whole.idle == assembly.result.statistics.program.total().idle);
    CHECK(rowNamed(assembly.time.routines, "parent").time.shim == 0);
    CHECK(rowNamed(assembly.time.routines, "start").time.shim > 0);
    CHECK(rowNamed(assembly.time.routines, "child").time.instructions >
          3 * rowNamed(assembly.time.routines, "parent").time.instructions);
}

TEST_CASE("a profile can be read as the run goes on, and goes back with a snapshot") {
    const lab::GuestProgram program = compiled(fanInSource);
    const Profiled straight(program, on(3));
    lab::Run running(program, on(3));
    lab::Profiler profiler(running.computer, running.job);
    CHECK_THAT(profileText(profiler, running.machine().time, 5), Contains("before the program"));
    while (!running.job.programStart())
        running.advance(500);
    for (int n = 0; n < 20; ++n) {
        REQUIRE(running.advance(77));
        checkAddsUp(profiler.time.tables(), running.statistics());
    }

    const lab::Run::Snapshot machine = running.save();
    const lab::Profiler::Snapshot profile = profiler.save();
    const lab::TimeTables then = profiler.time.tables();
    running.finish();
    running.restore(machine);
    profiler.restore(profile);
    CHECK(profiler.time.tables() == then);
    running.finish();
    CHECK(profiler.time.tables() == straight.time);
    CHECK(profiler.sharing.tables() == straight.sharing);
}

TEST_CASE("CPUs are listed in ranges") {
    CHECK(lab::cpuList(0b10001111) == "0-3,7");
    CHECK(lab::cpuList(UINT64_MAX) == "0-63");
    CHECK(lab::cpuList(std::uint64_t{1} << 63 | 2) == "1,63");
}

} // namespace multimax::testing
