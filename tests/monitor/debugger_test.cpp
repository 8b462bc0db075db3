#include "lab/json.hpp"
#include "lab/monitor/program_view.hpp"
#include "tests/monitor/debugging.hpp"

#include <random>
#include <set>

namespace multimax::testing {
namespace {

using lab::Clock;
using lab::Debugger;
using lab::DebugStop;
using Reason = DebugStop::Reason;
using Unit = lab::Goal::Unit;

lab::RunRequest exact(lab::RunRequest request) {
    request.options.exact = true;
    return request;
}

std::string countersOf(const lab::Run& run) {
    return toJson(RunResult{run.job.outcome().value_or(Outcome::Interrupted), run.job.statistics(),
                            "", "", ""});
}

// Everything that can be seen of a run, one item to a line.
std::string stateOf(lab::Run& run, std::string_view output) {
    const hardware::Machine& machine = run.machine();
    const auto hash = [](const auto* data, std::size_t count) {
        return std::hash<std::string_view>()(
            {reinterpret_cast<const char*>(data), count * sizeof *data});
    };
    std::string text =
        fmt::format("{}\noutput {}\nnow {}\nmemory {}\n", countersOf(run), output, machine.now(),
                    hash(&machine.memory.bytes[0], machine.memory.bytes.size()));
    for (unsigned n = 0; n < machine.cpuCount(); ++n) {
        const hardware::Processor& processor = machine.processor(n);
        const ns32000::Registers& registers = processor.cpu.registers;
        text += fmt::format("cpu {} {} {} {} {} {} {} {}\n", processor.cpu.clock,
                            processor.cpu.halted, hash(registers.r.data(), registers.r.size()),
                            hash(registers.f.data(), registers.f.size()), registers.psr,
                            registers.fsr, processor.counters.memoryClocks,
                            hash(processor.cache.lines().data(), processor.cache.lines().size()));
    }
    for (const auto& [id, process] : run.computer.system.processes())
        text +=
            fmt::format("process {} {} {}\n", id, static_cast<int>(process.state), process.since);
    if (const lab::Inspector* inspector = run.job.inspector())
        for (const lab::Inspector::Record& record : inspector->records())
            text += fmt::format("record {} {} {}\n", record.address, record.site, record.serial);
    return text;
}

// Compares a run that has no debugger with one that is sent to the same times in any order.
void checkTravel(const lab::GuestProgram& program, const lab::RunRequest& request,
                 const std::string& input, const std::string& expectedOutput) {
    lab::RunRequest debugged = reading(input, request);
    const auto hostOutput = std::make_shared<umax::TextFile>();
    debugged.environment.output = hostOutput;
    const lab::HistoryLimits limits{std::size_t{6} << 20, 3000};
    Debugger debugger(program, debugged, limits);
    REQUIRE(debugger.forward().reason == Reason::Ended);
    const Clock end = debugger.now().clock;
    const Clock start = debugger.programStart().value();
    const Clock stop = start + debugger.run().statistics().program.clocks;

    std::mt19937_64 random(request.options.seed + 1);
    std::set<Clock> clocks{debugger.beginning() + 1, start + 1, end + 1};
    for (unsigned n = 0; n < 15; ++n) {
        clocks.insert(debugger.beginning() + 1 + random() % (end - debugger.beginning()));
        clocks.insert(start + 1 + random() % (stop - start));
    }
    lab::RunRequest plain = exact(reading(input, request));
    const auto plainOutput = std::make_shared<umax::TextFile>();
    plain.environment.output = plainOutput;
    lab::Run straight(program, plain);
    std::vector<std::pair<Clock, std::string>> expected;
    for (const Clock clock : clocks) {
        straight.advanceTo(clock);
        expected.emplace_back(clock, stateOf(straight, plainOutput->text));
    }
    std::ranges::shuffle(expected, random);
    for (const auto& [clock, state] : expected) {
        debugger.goTo(clock);
        REQUIRE(stateOf(debugger.run(), debugger.output()) == state);
        REQUIRE(debugger.history().bytes() <= limits.bytes);
    }
    CHECK(hostOutput->text == expectedOutput);
}

std::string valueOf(const Debugger& debugger, std::uint32_t agent, const std::string& name) {
    const std::unique_ptr<lab::Variables> variables = variablesOf(debugger, agent);
    for (const lab::Variable& variable : variables->all())
        if (variable.name == name)
            return variables->textOf(variable);
    return "no such variable";
}

std::uint32_t lineOf(const Debugger& debugger, const DebugStop& stop) {
    return cpusOf(debugger).at(stop.cpu.value()).line.value().line;
}

std::uint32_t pcOf(const Debugger& debugger, const DebugStop& stop) {
    return cpusOf(debugger).at(stop.cpu.value()).pc;
}

std::uint32_t addressOf(const Debugger& debugger, const char* name) {
    return debugger.executable().findSymbol(name)->value;
}

TEST_CASE("going to any time gives the state of a straight run") {
    const std::uint64_t seed = GENERATE(0, 7);
    checkTravel(squares(), seeded(on(3), seed), squaresInput, squaresOutput);
    checkTravel(forking(), seeded(on(2), seed), "echo\n", "echo\n");
    checkTravel(forking(), seeded(on(1), seed), "echo\n", "echo\n");
}

TEST_CASE("stopping, stepping and going back leave the statistics those of an exact run") {
    lab::Run straight(squares(), exact(reading(squaresInput, on(3))));
    straight.finish();
    Debugger debugger(squares(), reading(squaresInput, on(3)));
    debugger.breakAtLine(0, 15);
    debugger.breakAtSymbol("system_command");
    debugger.breakAtTime(100);
    unsigned stops = 0;
    for (; debugger.forward().reason == Reason::Breakpoint; ++stops)
        ;
    CHECK(stops == 3 + (4 + 2 * 3) + 1);
    for (const Unit unit : {Unit::None, Unit::Line, Unit::Transaction, Unit::Communication})
        debugger.backward({unit});
    while (debugger.forward({Unit::Operation}).reason != Reason::Ended)
        ;
    CHECK(countersOf(debugger.run()) == countersOf(straight));
    CHECK(debugger.output() == squaresOutput);
}

TEST_CASE("steps back retrace steps forward") {
    const lab::Goal goal = GENERATE(lab::Goal{Unit::Instruction}, lab::Goal{Unit::Instruction, 0},
                                    lab::Goal{Unit::Operation}, lab::Goal{Unit::Line},
                                    lab::Goal{Unit::Transaction}, lab::Goal{Unit::Communication});
    Debugger debugger(squares(), reading(squaresInput, on(2)), {std::size_t{64} << 20, 700});
    debugger.goToTime(0);
    std::vector<lab::Moment> moments;
    while (moments.size() < 40 && debugger.forward(goal).reason == Reason::Arrived)
        moments.push_back(debugger.now());
    REQUIRE(moments.size() >= 3);
    if (moments.size() == 40)
        moments.pop_back();
    for (; !moments.empty(); moments.pop_back()) {
        REQUIRE(debugger.backward(goal).reason == Reason::Arrived);
        REQUIRE(debugger.now() == moments.back());
    }
    CHECK(debugger.backward().reason == Reason::ProgramStart);
    CHECK(debugger.time() == 0);
    CHECK(debugger.backward().reason == Reason::Beginning);
    CHECK(debugger.time() < 0);
}

TEST_CASE("a step by lines follows one agent") {
    Debugger debugger(squares(), reading("5\n0\n", on(3)));
    debugger.breakAtLine(0, 8);
    DebugStop stop = debugger.forward();
    const std::uint32_t main = debugger.track(stop.cpu.value()).agent;
    std::vector<std::uint32_t> lines;
    for (; stop.reason != Reason::AgentEnded; stop = debugger.forward({Unit::Line, {}, main}))
        lines.push_back(lineOf(debugger, stop));
    CHECK(lines == std::vector<std::uint32_t>{9, 10, 11, 13, 14, 15, 16, 17, 11, 19});
    CHECK(valueOf(debugger, main, "sum") == "25");
}

TEST_CASE("a watchpoint sees each change, in both directions") {
    Debugger debugger(forking(), reading("echo\n", on(2)));
    debugger.watch(addressOf(debugger, "total"));
    for (std::uint32_t value = 1; value <= 50; ++value) {
        const DebugStop stop = debugger.forward();
        REQUIRE(stop.hits.at(0).after == value);
        REQUIRE(stop.instruction == addressOf(debugger, "bump"));
    }
    CHECK(debugger.backward().hits.at(0).after == 49);
    debugger.remove(1);

    SECTION("and the shim's own writes") {
        debugger.goTo(0);
        debugger.watch(addressOf(debugger, "line"));
        CHECK(debugger.forward().hits.at(0).after == 0x6F686365);
        CHECK(debugger.output().empty());
    }
}

TEST_CASE("a breakpoint holds where the shim sends a CPU") {
    Debugger debugger(forking(), reading("", on(GENERATE(1, 2))));
    debugger.breakAtSymbol("start");
    debugger.breakAtSymbol("forked");
    for (const char* label : {"start", "forked", "forked"}) {
        const DebugStop stop = debugger.forward();
        REQUIRE(stop.reason == Reason::Breakpoint);
        CHECK(pcOf(debugger, stop) == addressOf(debugger, label));
    }
    CHECK(debugger.forward().reason == Reason::Ended);
    for (const char* label : {"forked", "forked", "start"})
        CHECK(pcOf(debugger, debugger.backward()) == addressOf(debugger, label));
}

TEST_CASE("an instruction step executes one instruction, even a system call") {
    Debugger debugger(forking(), reading("echo\n", on(1)));
    const std::uint64_t first = debugger.machine().processor(0).cpu.instructions;
    for (std::uint64_t n = 1; debugger.forward({Unit::Instruction}).reason == Reason::Arrived; ++n)
        REQUIRE(debugger.machine().processor(0).cpu.instructions == first + n);
    CHECK(debugger.output() == "echo\n");
}

TEST_CASE("a time breakpoint counts from the program's start, before that is known too") {
    Debugger debugger(squares(), reading(squaresInput, on(2)));
    debugger.breakAtTime(200);
    REQUIRE(debugger.forward().reason == Reason::Breakpoint);
    CHECK(debugger.run().statistics().programUs() == Approx(200).margin(0.04));
    CHECK(debugger.advance(50).reason == Reason::Slice);
    CHECK(debugger.time() == Approx(250).margin(0.08));
    CHECK(debugger.backward().hits.size() == 1);
    CHECK(debugger.time() == Approx(200).margin(0.04));
}

TEST_CASE("it stops at a failure or deadlock with the evidence still there") {
    SECTION("an agent's failure") {
        Debugger debugger(squares(), reading("3\n50000\n", on(2)));
        const DebugStop stop = debugger.forward();
        REQUIRE(stop.reason == Reason::Failure);
        CHECK(lineOf(debugger, stop) == 4);
        CHECK(valueOf(debugger, debugger.track(stop.cpu.value()).agent, "n") == "50000");
        CHECK(failureMessage(debugger) == "integer overflow in 50000 * 50000");
        CHECK(debugger.forward().reason == Reason::Ended);
    }
    SECTION("a process's fault") {
        const lab::GuestProgram program = assembled("start: movqd 7, r3\nbad: movd @0, r3\n");
        Debugger debugger(program, on(1));
        const DebugStop stop = debugger.forward();
        REQUIRE(stop.reason == Reason::Failure);
        CHECK(pcOf(debugger, stop) == addressOf(debugger, "bad"));
        CHECK(debugger.machine().processor(0).cpu.registers.r[3] == 7);
        CHECK(debugger.forward().reason == Reason::Ended);
    }
    SECTION("a process that spins for good") {
        const lab::GuestProgram program = assembled("start: nop\nspin: br spin\n");
        Debugger debugger(program, on(1));
        CHECK(debugger.forward().reason == Reason::Deadlock);
    }
    SECTION("agents that wait for each other") {
        const lab::GuestProgram program =
            compiled("type t = [s];\nagent a; var c: t;\nbegin +c;\nc?s\nend.");
        Debugger debugger(program, on(2));
        REQUIRE(debugger.forward().reason == Reason::Deadlock);
        const lab::AgentView agent = agentsOf(debugger).at(0);
        CHECK(agent.state == lab::AgentView::State::Waiting);
        CHECK(program.joyce()->program.lineAt(agent.site).line == 4);
        CHECK(lineOf(debugger, debugger.backward({Unit::Line})) == 4);
    }
}

TEST_CASE("finding the program's start does none of its input or output") {
    lab::RunRequest request = reading(squaresInput);
    const umax::Environment files = request.environment;
    Debugger debugger(squares(), request);
    SECTION("on the way to a time") {
        debugger.goToTime(0);
    }
    SECTION("on the way to a breakpoint") {
        debugger.breakAtTime(10);
        debugger.forward();
    }
    CHECK(files.input->read(10) == "3\n");
}

TEST_CASE("waiting for input costs no simulated time") {
    struct SlowFile : umax::TextFile {
        using TextFile::TextFile;
        bool ready = true;
        std::string read(std::size_t most) override {
            if ((ready = !ready))
                return TextFile::read(most);
            throw umax::CallFailure{umax::Error::Interrupted};
        }
    };
    lab::RunRequest request = on(2);
    request.environment.input = std::make_shared<SlowFile>(squaresInput);
    Debugger debugger(squares(), request);
    unsigned waits = 0;
    while (debugger.forward().reason == Reason::Interrupted)
        ++waits;
    CHECK(waits == 4);
    lab::Run straight(squares(), exact(reading(squaresInput, on(2))));
    straight.finish();
    CHECK(countersOf(debugger.run()) == countersOf(straight));
}

TEST_CASE("a companion's state, and who invalidated a line, go back with the run") {
    struct Counter : lab::Companion, hardware::Observer {
        std::uint64_t writes = 0;
        void transacted(const Transaction& transaction) override {
            writes += transaction.kind == Transaction::Kind::Write ? 1 : 0;
        }
        Saved save() const override { return {writes, sizeof writes}; }
        void restore(const std::any& state, Clock /*clock*/) override {
            writes = state.has_value() ? std::any_cast<std::uint64_t>(state) : 0;
        }
    } counter;
    Debugger debugger(squares(), reading(squaresInput, on(2)), {std::size_t{8} << 20, 2000});
    debugger.addCompanion(&counter);
    debugger.run().machine().observeBus(&counter);
    debugger.goToTime(0);
    const std::uint32_t queue = addressOf(debugger, "ready_queues");
    const hardware::PhysicalAddress second = debugger.spaceOf(0)->translate(queue + 16).value();
    const auto invalidations = [&] {
        const lab::Invalidation* last = debugger.lastInvalidation(second);
        return last != nullptr ? last->count : 0;
    };
    const std::uint64_t atStart = invalidations();

    // CPU 0 gives the first subagent to the idle CPU 1, which is reading its queue's head.
    debugger.watch(queue + 16);
    debugger.forward();
    CHECK(debugger.lastInvalidation(second)->cpu == 0);
    CHECK(debugger.lastInvalidation(second)->losers == 2);
    CHECK(invalidations() > atStart);
    for (const double time : {1e6, 300.0, -1e6, 0.0}) {
        debugger.goToTime(time);
        CHECK(counter.writes == debugger.run().statistics().whole.bus.writes);
    }
    CHECK(invalidations() == atStart);
}

} // namespace
} // namespace multimax::testing
