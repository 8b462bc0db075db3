// The kernel clears only part of a new record, so these fill the stack with rubbish first.
#include "tests/running.hpp"

namespace multimax::testing {
namespace {

// On one processor `soil` has ended, and its record is popped, before its creator goes on.
std::string afterRubbish(const std::string& agents, const std::string& statements) {
    return outputOf(runJoyce(R"(
type row = array [1..200] of integer; signal = [done]; wide = [a, b, c(integer)];
  word = array [1..6] of char;
agent soil(reply: signal);
var v: row; i: integer;
begin while i < 200 do begin i := i + 1; v[i] := -1 end; reply!done end;
)" + agents + R"(
agent main;
var reply: signal; link: wide; i: integer;
begin +reply; soil(reply); reply?done; )" +
                             statements + " end."));
}

} // namespace

TEST_CASE("An agent's first and last variables are zero on a used stack") {
    CHECK(afterRubbish(R"(
agent show(m, n: integer);
var first: integer; x: real; last: integer;
begin
  console!writeint(m); console!writeint(n); console!writeint(first);
  console!writeint(integer(x)); console!writeint(last)
end;)",
                       "show(7, 8)") == "78000");
}

TEST_CASE("A channel is open and empty on a used stack") {
    CHECK(afterRubbish("agent send(link: wide); begin link!a; link?b; link!c(5) end;",
                       "+link; send(link); link?a; link!b; link?c(i); console!writeint(i)") == "5");
}

TEST_CASE("A short string is padded with zeros on a used stack") {
    CHECK(afterRubbish(R"(
agent pad;
var w: word; i: integer;
begin w := "ab"; while i < 6 do begin i := i + 1; console!writeint(integer(w[i])) end end;)",
                       "pad") == "97980000");
}

TEST_CASE("Of two feasible guards, the first always wins") {
    CHECK(outputOf(runJoyce(R"(
type stream = [int(integer)];
agent offer(out: stream; n: integer); begin out!int(n) end;
agent main;
var first, second, ready: stream; i, n: integer;
begin
  +first; +second; +ready;
  offer(second, 2); offer(second, 2); offer(first, 1); offer(first, 1);
  offer(ready, 0); ready?int(n);
  while i < 4 do
    begin
      poll first?int(n) -> | second?int(n) -> end;
      console!writeint(n); i := i + 1
    end
end.)")) == "1122");
}

} // namespace multimax::testing
