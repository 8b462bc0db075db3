// Agents and channels on many processors, deadlock, and the statistics.
#include "lab/json.hpp"
#include "support/files.hpp"
#include "tests/running.hpp"

#include <filesystem>

using namespace multimax;
using namespace multimax::testing;

namespace {

lab::RunRequest variant(unsigned processors, unsigned number) {
    return on(processors, {(number & 1) != 0 ? "kernel.ready_queues=single"
                                             : "kernel.ready_queues=per-processor",
                           (number & 2) != 0 ? "kernel.spin=interlocked" : "kernel.spin=cached"});
}

// Six senders pass the numbers 0 to 59 to four receivers, each twice over in one message.
// A receiver prints what it gets. Two pollers never match, so only one side may poll.
std::string crowd(bool sendersPoll, bool receiversPoll) {
    const auto command = [](bool polls, const std::string& text) {
        return polls ? "poll c?never -> | " + text + " -> end" : text;
    };
    return fmt::format(R"(type pair = record a, b: integer end; pipe = [item(pair), never];
        agent sender(c: pipe; first: integer); var m: pair;
        begin m.a := first;
          while m.a < first + 10 do begin m.b := -m.a; {}; m.a := m.a + 1 end end;
        agent receiver(c: pipe); var m: pair; n: integer;
        begin while n < 15 do begin {}; n := n + 1;
          if m.a = -m.b then console!write(char(m.a + 48)) end end;
        agent main; var c: pipe; i: integer;
        begin +c;
          while i < 6 do begin sender(c, 10 * i); if i < 4 then receiver(c); i := i + 1 end end;)",
                       command(sendersPoll, "c!item(m)"), command(receiversPoll, "c?item(m)"));
}

std::string workers(unsigned count) {
    return fmt::format(R"(agent worker; var i: integer; begin while i < 4000 do i := i + 1 end;
        agent main; var n: integer; begin while n < {} do begin worker; n := n + 1 end end;)",
                       count);
}

std::string withoutHostTime(RunResult result) {
    result.statistics.hostSeconds = 0;
    return toJson(result) + result.output + result.errors + result.report;
}

const std::string pipeType = "type pipe = [int(integer), eos];\n";

} // namespace

TEST_CASE("A file's name does not change a program's time") {
    const std::string source(lab::findExample("philosophers").contents);
    const auto timeAs = [&](const std::string& name) {
        return run({name, joyce::compileText(source, name)}, on(7)).statistics.whole.clocks;
    };
    for (std::size_t length = 2; length < 40; length += 3)
        CHECK(timeAs(std::string(length, 'x')) == timeAs("x"));
}

TEST_CASE("Every example prints what it should") {
    const unsigned processors = GENERATE(1, 2, 7, 18);
    REQUIRE(lab::examples().size() >= 13);
    for (const EmbeddedFile& example : lab::examples()) {
        if (!example.name.ends_with(".joyce"))
            continue;
        const std::string name = std::filesystem::path(example.name).stem();
        INFO(name << " on " << processors);
        CHECK(outputOf(
                  run(lab::loadProgram("example:" + name), on(processors, {"memory.mbytes=16"}))) ==
              readFile(SOURCE_DIR "/tests/lab/expected/" + name + ".txt"));
    }
}

TEST_CASE("A crowded channel loses and doubles nothing, under every kernel and many seeds") {
    const int polling = GENERATE(0, 1, 2);
    const lab::GuestProgram program = compiled(crowd(polling == 1, polling == 2));
    std::string expected;
    for (char item = 48; item < 48 + 60; ++item)
        expected += item;
    for (unsigned seed = 0; seed < 48; ++seed) {
        INFO("polling " << polling << ", seed " << seed);
        const unsigned processors = std::array{2U, 3U, 7U, 1U, 4U, 18U}.at(seed / 4 % 6);
        lab::RunRequest request = seeded(variant(processors, seed), seed);
        request.settings.umax.fork = 0;
        request.settings.umax.systemCall = 1;
        const RunResult result = run(program, request);
        std::string items = outputOf(result);
        std::ranges::sort(items);
        CHECK(items == expected);
        CHECK(result.statistics.joyce.agents == 11);
        CHECK(result.statistics.joyce.channels == 1);
        CHECK(result.statistics.joyce.communications == 60);
    }
}

TEST_CASE("Agents that wait on a channel are served in order") {
    CHECK(outputOf(runJoyce(pipeType + R"(agent send(c: pipe; n: integer); begin c!int(n) end;
        agent take(c: pipe); var i, n: integer;
        begin while i < 4 do begin c?int(n); console!writeint(n); i := i + 1 end end;
        agent main; var c: pipe;
        begin +c; send(c, 1); send(c, 2); send(c, 3); send(c, 4); take(c) end;)")) == "1234");
}

TEST_CASE("Dead records are popped, and their room is clean when it is used again") {
    const RunResult result = runJoyce(pipeType + R"(
        agent child(c: pipe); var own: pipe; n: integer;
        begin if own = nil pipe then n := n + 1; +own; c!int(n) end;
        agent main; var c: pipe; i, n, sum: integer;
        begin +c;
          while i < 1000 do begin child(c); c?int(n); sum := sum + n; i := i + 1 end;
          console!writeint(sum) end;)",
                                      on(1, {"kernel.stack_kbytes=1"}));
    CHECK(outputOf(result) == "1000");
    CHECK(result.statistics.joyce.agents == 1001);
    CHECK(result.statistics.joyce.channels == 1001);
}

TEST_CASE("p workers land on p processors, and take little longer than one") {
    const unsigned count = GENERATE(2, 7, 18);
    const lab::Statistics one = runJoyce(workers(1)).statistics;
    // The initial agent is the last worker, so that it does not occupy a processor in vain.
    const lab::Statistics many = runJoyce(fmt::format(R"(agent worker; var i: integer;
        begin while i < 4000 do i := i + 1 end;
        agent main; var i, n: integer;
        begin while n < {} do begin worker; n := n + 1 end; while i < 4000 do i := i + 1 end;)",
                                                      count - 1),
                                          on(count))
                                     .statistics;
    for (const lab::CpuActivity& cpu : many.program.cpus)
        CHECK(cpu.idle < many.program.clocks / 10);
    CHECK(many.programUs() < 1.15 * one.programUs());
    CHECK(runJoyce(workers(count)).statistics.programUs() > 0.95 * count * one.programUs());
}

TEST_CASE("The kernel's variants differ as they should") {
    const lab::GuestProgram program = compiled(crowd(false, false));
    const auto interlocked = [&](unsigned number) {
        return run(program, variant(7, number)).statistics.program.bus.interlocked;
    };
    CHECK(interlocked(2) > 2 * interlocked(0));
    CHECK(interlocked(3) > 2 * interlocked(1));
    // Idle processors all rush for a single queue's lock.
    CHECK(interlocked(1) > interlocked(0));
}

TEST_CASE("A deadlock is reported with what each agent waits for") {
    const lab::RunRequest request = variant(GENERATE(1, 2, 7), GENERATE(0, 3));
    RunResult result = runJoyce(pipeType + R"(agent source(out: pipe); begin out!int(1) end;
        agent main; var c: pipe; begin +c; source(c); source(c); console!write('a');
          c?eos end;)",
                                request);
    CHECK(result.outcome == Outcome::Deadlock);
    CHECK(result.output == "a");
    const std::string channel = " (channel c created at test.joyce:3)\n";
    CHECK_THAT(
        result.report,
        StartsWith("deadlock: 3 agents are left") &&
            Contains("test.joyce:2: 2 agents source are waiting to output int to out" + channel) &&
            Contains("test.joyce:4: agent main is waiting to input eos from c" + channel));

    result = runJoyce(pipeType + R"(agent a(c: pipe); begin poll c!eos -> end end;
        agent main; var c: pipe; i: integer; begin +c; a(c);
          poll c?eos -> | console!writeln & i > 0 -> end end;)",
                      request);
    CHECK(result.outcome == Outcome::Deadlock);
    CHECK_THAT(result.report, Contains("test.joyce:2: agent a is polling in vain") &&
                                  Contains("to input eos from c" + channel) &&
                                  Contains("(the system channel), but the guard's condition"));
}

TEST_CASE("Pollers that wait for a slow partner are no deadlock") {
    const lab::GuestProgram program = compiled(pipeType + R"(
        agent relay(inp, out: pipe); var n: integer;
        begin while n < 20 do poll inp?int(n) -> out!int(n) end end;
        agent slow(out: pipe); var i, n: integer;
        begin while n < 20 do
          begin n := n + 1; i := 0; while i < n * 3 do i := i + 1; out!int(n) end end;
        agent main; var a, b, c: pipe; n: integer;
        begin +a; +b; +c; slow(a); relay(a, b); relay(b, c);
          while n < 20 do poll c?int(n) -> end; console!writeint(n) end;)");
    for (unsigned seed = 0; seed < 60; ++seed) {
        const RunResult result = run(program, seeded(variant(1 + seed % 5, seed), seed));
        CHECK(outputOf(result) == "20");
        CHECK(result.statistics.joyce.failedPolls > 0);
    }
}

TEST_CASE("A program that computes for ever stops at the time limit") {
    lab::RunRequest request = on(2);
    request.maxSeconds = 0.5;
    const RunResult result = runJoyce(pipeType + R"(agent spin; begin while true do end;
        agent main; var c: pipe; begin +c; spin; poll c?eos -> end end;)",
                                      request);
    CHECK(result.outcome == Outcome::TimeLimit);
    CHECK(result.statistics.simulatedUs() == Approx(5e5).margin(50));
}

TEST_CASE("The default loop agrees with the exact one in every counter") {
    const std::string source =
        GENERATE(crowd(false, false), crowd(false, true), workers(3),
                 pipeType + "agent main; var c: pipe; begin +c; c?eos end;",
                 std::string("agent a; begin while true do console!writeln end;"
                             "agent main; var i: integer; begin a; a; i := 1 div i end;"));
    const lab::GuestProgram program = compiled(source);
    for (const auto& [processors, number, seed] :
         {std::array{1U, 0U, 0U}, {3U, 0U, 0U}, {4U, 1U, 5U}, {3U, 2U, 0U}, {18U, 0U, 9U}}) {
        INFO(source << "\non " << processors << ", variant " << number << ", seed " << seed);
        lab::RunRequest request = seeded(variant(processors, number), seed);
        request.settings.umax.fork = 500;
        const std::string quick = withoutHostTime(run(program, request));
        request.options.exact = true;
        CHECK(withoutHostTime(run(program, request)) == quick);
    }
}

TEST_CASE("Equal runs are equal, however they are paused, and a seed makes another") {
    const lab::GuestProgram program = compiled(crowd(true, false));
    const RunResult first = run(program, seeded(on(7), 3));
    lab::Run paused(program, seeded(on(7), 3));
    while (paused.advance(137)) {
    }
    CHECK(withoutHostTime(paused.finish()) == withoutHostTime(first));
    CHECK(run(program, seeded(on(7), 4)).statistics.programUs() != first.statistics.programUs());
}

TEST_CASE("Programs run on unusual machines") {
    const std::string setting =
        GENERATE("cache.kbytes=0", "cache.kbytes=1", "cache.line_bytes=256", "cache.line_bytes=4",
                 "machine.cpus=64", "cpu.mhz=1000", "memory.mbytes=1", "umax.slice_us=100");
    INFO(setting);
    lab::RunRequest request = on(4, {setting, "umax.fork_us=100"});
    request.processors = request.settings.hardware.cpus;
    CHECK(outputOf(runJoyce(crowd(false, true), request)).size() == 60);
}

TEST_CASE("A run can be interrupted") {
    const lab::GuestProgram program = compiled(workers(50));
    CHECK(lab::Run(program, on(1)).finish([](const lab::Run&) { return false; }).outcome ==
          Outcome::Interrupted);
}
