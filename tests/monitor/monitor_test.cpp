#include "tests/monitor/conversation.hpp"

namespace multimax::testing {
namespace {

TEST_CASE("the monitor breaks, watches, steps and goes back in Joyce's terms") {
    Conversation ask(squares(), reading(squaresInput, on(3)));
    CHECK(ask("b square if n = 4") == "Breakpoint 1 at test.joyce:4\n");
    CHECK_THAT(ask("r"), Contains("test.joyce:4: agent 3 (square), running"));
    CHECK_THAT(ask("bt"), Contains("activated by agent 1 (main) at test.joyce:13"));
    CHECK_THAT(ask("stepc"), Contains("Agent 3 (square) sends int(16) to agent 1 (main)"));
    ask("thread 1");
    ask("watch sum");
    CHECK_THAT(ask("c"), Contains("sum was 9, now 25"));
    CHECK_THAT(ask(""), Contains("sum was 25, now 169"));
    CHECK(ask("info output") == "9\n25\n");
    CHECK_THAT(ask("rc"), Contains("sum was 9, now 25"));
    CHECK(ask("i output") == "9\n");
    CHECK_THAT(ask("rs"), Contains("test.joyce:15: agent 1"));
    CHECK(ask("p sum + result") == "sum + result = 25\n");
    ask("d");
    CHECK_THAT(ask("c"), Contains("The program has ended"));
}

TEST_CASE("variables are shown by their types") {
    const lab::GuestProgram program = compiled(R"(type colour = (red, green);
  point = record x: real; hue: colour end; row = array [3..4] of point;
  many = array [1..50] of integer; link = [go];
agent a;
var r: row; m: many; s: string; ok: boolean; c: char; l, k: link;
begin
  r[4].x := 2.5; r[4].hue := green; m[1] := -7; s := "hi"; ok := true; c := 'z'; +l;
  k!go
end.)");
    Conversation ask(program, on(1));
    CHECK_THAT(ask("c"), Contains("Run-time failure: communication through a nil port"));
    CHECK(ask("info locals") == R"(r: row = [(x = 0.0, hue = red), (x = 2.5, hue = green)]
m: many = [-7, 0 <repeats 49 times>]
s: string = "hi"
ok: boolean = true
c: char = 'z'
l: link = channel 1 (l, test.joyce:7)
k: link = nil
)");
    CHECK(ask("p r[2 + 2].hue = green") == "r[2 + 2].hue = green = true\n");
    CHECK(ask("p r[5]") == "error: index 5 is out of range 3..4");
}

TEST_CASE("the monitor knows an assembly program's symbols") {
    Conversation ask(forking(), reading("", on(2)));
    ask("break again");
    CHECK_THAT(ask("run"), Contains("<again>: bsr"));
    CHECK_THAT(ask("next"), Contains("<bumped>: acbd"));
    CHECK_THAT(ask("x/d total"), Contains("<total>:  1\n"));
    CHECK(ask("p $r3") == "$r3 = 50\n");
    CHECK_THAT(ask("rsi"), Contains(": ret"));
    CHECK_THAT(ask("stepc"), StartsWith("error: an assembly program has no communications"));
}

TEST_CASE("mistakes are explained") {
    Conversation ask(squares(), reading(squaresInput, on(1)));
    CHECK_THAT(ask("contniue"), Contains("did you mean 'continue'?"));
    CHECK_THAT(ask("break sqare"), Contains("did you mean 'square'?"));
    CHECK_THAT(ask("break 99"), Contains("no code at or after line 99"));
    CHECK_THAT(ask("goto 5"), Contains("with its unit"));
    CHECK_THAT(ask("info c"), Contains("channels, cpus, cache"));
    CHECK_THAT(ask("x 0"), Contains("no memory at 0x0"));
    CHECK_THAT(ask("p 1 / 0"), Contains("division by zero"));
}

} // namespace
} // namespace multimax::testing
