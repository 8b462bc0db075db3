// Assembly programs that wait for ever, and others that only seem to.
#include "tests/running.hpp"

namespace multimax::testing {
namespace {

lab::GuestProgram sharing(const std::string& code) {
    const std::string source = ".include \"umax.inc\"\nstart: system share, $flag, 4096\n" + code +
                               "\n.bss\n.align 4096\nflag: .space 4096\n";
    return {"test.s", assembler::assembleText(source, "test.s", {}).executable};
}

// Runs with no time limit, for so many simulated seconds at most.
RunResult runFreely(const lab::GuestProgram& program, lab::RunRequest request, double seconds) {
    request.maxSeconds.reset();
    return lab::Run(program, request).finish([&](const lab::Run& running) {
        return running.statistics().simulatedUs() < seconds * 1e6;
    });
}

} // namespace

TEST_CASE("Processes that all wait for ever are a deadlock, at one moment in both loops") {
    const auto [name, code] = GENERATE(table<std::string, std::string>({
        {"reading", "system fork; system fork; 1: cmpqb 0, flag; beq 1b"},
        {"test-and-set", "movqb 1, flag; system fork; 1: sbitib 0, flag; bfs 1b"},
        {"through a call", "system fork; 1: bsr 2f; beq 1b; 2: cmpqb 0, flag; ret 0"},
        {"saving registers", "system fork; 1: movqd 1, tos; movqd 2, 0(sp); adjspb -4\n"
                             "cmpqb 0, flag; beq 1b"},
        {"backing off", "system fork; 1: movd 150, r0; 2: acbd -1, r0, 2b; cmpqb 0, flag; beq 1b"},
        {"for a child", "system fork; cmpqd 0, r1; bne 1f; system wait; 1: br 1b"},
        {"asleep", "system fork; 1: wait; cmpqb 0, flag; beq 1b"},
    }));
    const unsigned processors = GENERATE(1, 2);
    const std::string setting = GENERATE("cache.kbytes=64", "cache.kbytes=0");
    CAPTURE(name, processors, setting);
    const lab::GuestProgram program = sharing(code);
    lab::RunRequest request = on(processors, {setting});
    const RunResult usual = runFreely(program, request, 5);
    request.options.exact = true;
    const RunResult exact = runFreely(program, request, 5);
    CHECK(lab::nameOf(usual.outcome) == "deadlock");
    CHECK_THAT(usual.report, Contains(": process 2"));
    CHECK(exact.report == usual.report);
    CHECK(exact.statistics.whole.clocks == usual.statistics.whole.clocks);
    CHECK(exact.statistics.whole.total().instructions ==
          usual.statistics.whole.total().instructions);
}

TEST_CASE("A time limit lets processes that spin go on to it") {
    lab::RunRequest request = on(1);
    request.maxSeconds = 0.5;
    request.options.exact = GENERATE(false, true);
    CHECK(run(sharing("system fork; 1: br 1b"), request).outcome == Outcome::TimeLimit);
}

TEST_CASE("A wait that something will end is no deadlock") {
    const std::string waitThenExit = "1: cmpqb 0, flag; beq 1b; system exit, 0\n";
    const std::string child = "system fork; cmpqd 0, r1; bne 2f\n" + waitThenExit + "2: ";
    const std::string code = GENERATE_COPY(
        child + "movd 300000, r0; 3: acbd -1, r0, 3b; movqb 1, flag; system exit, 0",
        child + "3: addqd 1, flag+4; cmpd 100000, flag+4; bne 3b; movqb 1, flag; system exit, 0",
        // Each loop repeats by itself, but one changes what the other reads.
        child + "3: movqb 1, flag; cmpqb 0, flag+1; movqb 0, flag; beq 3b",
        std::string("system map_counter; movd 0(r0), r2; addd 300000, r2\n"
                    "1: cmpd 0(r0), r2; blt 1b; system exit, 0"));
    CAPTURE(code);
    lab::RunRequest request = on(GENERATE(1, 2));
    request.maxSeconds.reset();
    const lab::GuestProgram program = sharing(code);
    lab::Run running(program, request);
    const umax::ProcessGroup& processes = running.job.processes();
    while (processes.liveProcesses == processes.processesCreated && running.advance(1000)) {
    }
    CHECK(processes.liveProcesses < processes.processesCreated);
    CHECK(processes.status == 0);
}

TEST_CASE("A loop that is endless on purpose runs on") {
    CHECK(runFreely(sharing("1: movd r0, flag; br 1b"), on(1), 0.5).outcome ==
          Outcome::Interrupted);
    CHECK(runFreely(compiled("agent main; var i: integer; begin while true do i := 0 end."), on(2),
                    0.5)
              .outcome == Outcome::Interrupted);
}

} // namespace multimax::testing
