// Changing a run, and what becomes of its past, its future and its files.
#include "lab/monitor/program_view.hpp"
#include "tests/monitor/conversation.hpp"

namespace multimax::testing {
namespace {

// Squares and sums 3, 4 and 12, with its output in a file of the test's.
struct SquaresRun {
    SquaresRun() { request.environment.output = host; }

    std::shared_ptr<umax::TextFile> host = std::make_shared<umax::TextFile>();
    lab::RunRequest request = reading(squaresInput, on(3));
};

void checkRefusals(Conversation& ask, const std::map<std::string, std::string>& refusals) {
    for (const auto& [assignment, reason] : refusals) {
        INFO(assignment);
        CHECK_THAT(ask("set " + assignment), StartsWith("error: ") && Contains(reason));
    }
    CHECK_THAT(ask("info time"), !Contains("Changes"));
}

TEST_CASE("a change replaces the future, keeps its input, and is replayed") {
    const SquaresRun run;
    Conversation ask(squares(), run.request);
    CHECK_THAT(ask("continue"), Contains("has ended"));
    CHECK(ask("set $r0 = 1") == "error: the run is over; go back to change it");
    ask("tbreak 13 if n = 4");
    ask("run");
    CHECK(ask("set var n = n + 1") == "n = 5\nWhat the run did after this moment is forgotten.\n");
    const std::string end = ask("continue");
    CHECK(ask("info output") == "9\n34\n178\n");
    CHECK(run.host->text == "9\n25\n169\n34\n178\n");

    CHECK(ask("run") == end);
    CHECK(ask("info output") == "9\n34\n178\n");
    CHECK(run.host->text == "9\n25\n169\n34\n178\n");

    // An earlier change forgets that one.
    ask("tbreak 13");
    ask("run");
    ask("set sum := 1000");
    ask("continue");
    CHECK(ask("info output") == "1009\n1025\n1169\n");
}

TEST_CASE("a change is made again at the same moment from any snapshot") {
    const SquaresRun run;
    lab::Debugger debugger(squares(), run.request, {.stepsBetweenSnapshots = 97});
    struct Forgets : lab::Companion {
        void restore(const std::any& /*state*/, lab::Clock /*clock*/) override {}
        void forgetFuture(lab::Clock clock) override { from = clock; }
        lab::Clock from = 0;
    } companion;
    debugger.addCompanion(&companion);
    debugger.forward();
    const std::size_t snapshots = debugger.history().size();
    const unsigned id = debugger.breakAtLine(0, 15).id;
    const unsigned cpu = debugger.backward().cpu.value();
    debugger.remove(id);
    const std::uint32_t sum =
        variablesOf(debugger, debugger.track(cpu).agent)->all().back().address;
    const lab::Moment moment = debugger.now();
    debugger.setMemory(cpu, sum, std::array<std::uint8_t, 2>{0, 1});
    CHECK(debugger.furthest() == moment.clock);
    CHECK(companion.from == moment.clock);
    CHECK(debugger.history().size() < snapshots);
    const lab::Moment end = debugger.forward().moment;
    CHECK(debugger.output() == "9\n25\n400\n"); // 256 + 144

    for (const lab::Clock back : {1, 50, 5000}) {
        debugger.goTo(moment.clock - back);
        CHECK(debugger.spaceOf(cpu)->peek(sum) != 256U);
        debugger.goTo(moment.clock + 1);
        CHECK(debugger.spaceOf(cpu)->peek(sum) == 256U);
        CHECK(debugger.forward().moment == end);
    }
    debugger.goTo(moment.clock - 1);
    debugger.watch(sum, cpu);
    CHECK(debugger.forward().hits.at(0).after == 400); // the change itself is no write
    debugger.removeCompanion(&companion);
}

TEST_CASE("variables are set by the language's rules") {
    const lab::GuestProgram program = compiled(R"(const size = 2;
type hue = (red, green); spot = record x: real; h: hue end; row = array [1..2] of spot;
  word = array [1..4] of char; link = [go];
agent main(io: system);
var r, s: row; w: word; k: integer; c: char; ok: boolean; l, m: link;
begin +l; w := "four";
  io!writeint(k); io!write(c); io!writeint(integer(s[2].x * 2.0))
end.)");
    Conversation ask(program, on(1));
    ask("advance 7");
    checkRefusals(ask, {{"k = 1.5", "of the type 'integer', not 'real'"},
                        {"k = maxint + 1", "overflow"},
                        {"k = 0x80000000", "overflow"},
                        {"ok = 1", "of the type 'boolean', not 'integer'"},
                        {"r[1].h = 0x2", "out of range 0..1"},
                        {"r[3].x = 1.0", "index 3 is out of range"},
                        {"r = w", "not 'word'"},
                        {"w = \"fives\"", "too long"},
                        {"k = \"ab\"", "a string cannot be"},
                        {"l = 0x5000", "cannot convert"},
                        {"size = 3", "no variable, register or label"},
                        {"/b k = 3", "takes no size"},
                        {"k", "expected an assignment"}});
    ask("set r[size].x = 21");
    ask("set r[2].h = green");
    CHECK(ask("set s = r") == "s = [(x = 0.0, h = red), (x = 21.0, h = green)]\n");
    CHECK(ask("set w = \"hi\"") == "w = \"hi\"\n");
    CHECK(ask("set ok = k = 0") == "ok = true\n");
    CHECK(ask("set m = l") == "m = channel 1 (l, test.joyce:6)\n");
    CHECK(ask("set l = nil link") == "l = nil\n");
    ask("set k = -7");
    ask("set c = '='");
    ask("continue");
    CHECK(ask("info output") == "-7=42\n");
}

TEST_CASE("registers, memory and code are set") {
    const lab::GuestProgram program = assembled(R"(
start:  movqd   1, r1
again:  addqd   1, r2
        addd    word, r3
        addf    f0, f1
        addl    f2, f4
test:   sfsd    r4
        br      again
other:  addqd   7, r2
        .data
word:   .long   0, 0
byte:   .byte   1
beside: .byte   2, 3, 4
)");
    Conversation ask(program, on(1, {"machine.cpus=2"}));
    ask("advance test");
    ask("advance again"); // the code and the word are in the cache
    checkRefusals(ask, {{"$r0 = 0x100000000", "does not fit in 32 bits"},
                        {"$r0 = 1.5", "an integer is needed"},
                        {"$psr = 0", "only the flags"},
                        {"$f0 = 1e39", "does not fit"},
                        {"/g $f1 = 1", "even"},
                        {"$cpu = 1", "no variable, register or label"},
                        {"byte = 1", "would overwrite beside"},
                        {"/b byte = 256", "does not fit in 8 bits"},
                        {"{huge}word = 1", "'huge' is not"},
                        {"*0 = 1", "no memory at 0x0"}});
    for (const char* assignment : {"$r3 = -2", "word = 44", "$f0 = 1.5", "$f1 = 2", "/g $f2 = 0.1",
                                   "$psr = $psr | 0x20", "{short}again = *other & 0xffff"})
        CHECK_THAT(ask(std::string("set ") + assignment), !StartsWith("error"));
    ask("step 3");
    CHECK(ask("info registers r2 r3 f1") == "$r2 = 8\n$r3 = 42\n$f1 = 3.5\n");
    ask("step");
    CHECK_THAT(ask("info registers"), Contains("f4   0x9999999a   f5 0x3fb99999"));
    ask("set $psr = $psr | 0x20");
    ask("step");
    CHECK(ask("print $r4") == "$r4 = 1\n");
    ask("set $r1 = 9");
    ask("set $pc = start");
    CHECK_THAT(ask("step"), Contains("<again>: addqd 7,r2"));
    CHECK(ask("print $r1") == "$r1 = 1\n");

    ask("set *(unsigned char *)(byte + 2) = 255");
    ask("set/b byte = -2");
    CHECK_THAT(ask("x/4xb byte"), Contains("0xfe  0x02  0xff  0x04"));
    ask("set/fg *word = -2");
    CHECK_THAT(ask("x/xg word"), Contains("0xc000000000000000"));
    ask("cpu 1");
    CHECK(ask("set $r0 = 1") == "error: CPU 1 has no process");
}

TEST_CASE("a change can end a deadlock") {
    SECTION("of processes that spin") {
        const lab::GuestProgram program = assembled(R"(.include "umax.s"
start:  cmpqd   0, flag
        beq     start
        umax    exit, 0
        .data
flag:   .long   0
)");
        Conversation ask(program, on(1));
        CHECK_THAT(ask("continue"), Contains("deadlock"));
        ask("set flag = 1");
        const std::string end = ask("continue");
        CHECK_THAT(end, Contains("The program has ended"));
        CHECK(ask("run") == end);
    }
    SECTION("of an agent that polls, but not of one that waits") {
        const lab::GuestProgram program = compiled(R"(type link = [go];
agent main(io: system); var ok: boolean; l: link;
begin +l; poll io!write('a') & ok -> | l?go -> end; l?go end.)");
        Conversation ask(program, on(1));
        CHECK_THAT(ask("continue"), Contains("deadlock"));
        ask("set ok = true");
        CHECK_THAT(ask("continue"), Contains("deadlock"));
        CHECK(ask("info output") == "a\n");
        CHECK(ask("set ok = false") == "ok = false\n");
        CHECK_THAT(ask("continue"), StartsWith("error: the run is over"));
    }
}

TEST_CASE("a process that is about to fail can be put right") {
    const lab::GuestProgram program = assembled(R"(.include "umax.s"
start:  jump    0(r3)
mended: umax    exit, 0
)");
    Conversation ask(program, on(1));
    CHECK_THAT(ask("continue"), Contains("the next instruction ends its process"));
    ask("set $pc = mended");
    CHECK_THAT(ask("continue"), Contains("The program has ended"));
}

TEST_CASE("forgotten input is read again by lines, however it had been cut up") {
    lab::ReplayedFile file(std::make_shared<umax::TextFile>("one\ntwo\nthree\n"), 0);
    for (const char* piece : {"on", "e\n", "tw"})
        CHECK(file.read(2) == piece);
    file.position = {};
    file.forgetFuture();
    for (const char* line : {"one\n", "two\n", "three\n", ""})
        CHECK(file.read(80) == line);
}

TEST_CASE("only the end of a long output is kept, wherever the run stands") {
    const auto host = std::make_shared<umax::TextFile>();
    lab::ReplayedFile file(host, 10);
    std::string all;
    for (int n = 0; n < 100; ++n) {
        all += std::to_string(n);
        file.write(std::to_string(n));
        REQUIRE(all.ends_with(file.written()));
        REQUIRE(file.written().size() >= std::min<std::size_t>(all.size(), 10));
        REQUIRE(file.written().size() <= 21);
    }
    file.position = {};
    CHECK(file.written().empty());
    file.write("0");
    CHECK(file.written() == "0");
    CHECK(host->text == all);
}

} // namespace
} // namespace multimax::testing
