#include "tests/monitor/conversation.hpp"

namespace multimax::testing {
namespace {

using Answers = std::vector<std::pair<std::string, std::string>>;

// An expression may start with a format. Of an error, a part will do.
void checkAnswers(Conversation& ask, const Answers& answers) {
    for (const auto& [expression, answer] : answers) {
        INFO(expression);
        const std::string said = ask("print " + expression);
        const std::string shown = expression.substr(expression[0] == '/' ? 3 : 0);
        if (answer.starts_with("error: "))
            CHECK_THAT(said, StartsWith("error: ") && Contains(answer.substr(7)));
        else
            CHECK(said == fmt::format("{} = {}\n", shown, answer));
    }
}

// `start`, `resume` and `stack_top` are labels of the kernel's too.
const lab::GuestProgram& namesProgram() {
    static const lab::GuestProgram program = compiled(R"(
const start = 11; size = 2; half = -0.5; hello = "hi"; quote = '''';
type hue = (red, green); pair = array [1..2] of integer; grid = array [red..green] of pair;
  word = array [1..4] of char; spot = record x: real; h: hue end; link = [go];
agent resume(c: link);
const size = 3; maxint = 9; own = nil link; type shade = (green, grey);
begin c!go end;
agent main;
const late = size;
var k, stack_top: integer; x: real; g: grid; w: word; s, t: spot; c: link; ok: boolean;
begin
  k := -7; x := 7.0; g[green, 2] := 255; w := hello; t.x := -s.x; ok := true; +c;
  resume(c); c?go
end.)");
    return program;
}

TEST_CASE("a Joyce program's expressions follow Joyce") {
    Conversation ask(namesProgram(), on(1));
    ask("advance 13");
    SECTION("in operators, types and failures") {
        checkAnswers(ask, {{"k mod 3", "2"},
                           {"-7 mod 3", "-1"},
                           {"k DIV 2", "-3"},
                           {"K Mod SIZE", "1"},
                           {"false and false = false", "true"},
                           {"true or true = false", "false"},
                           {"not ok or ok", "true"},
                           {"-2147483648", "-2147483648"},
                           {"x / 2.0", "3.5"},
                           {"real(k)", "-7.0"},
                           {"integer(2.5)", "2"},
                           {"integer(-3.5)", "-4"},
                           {"char(65)", "'A'"},
                           {"65C", "'A'"},
                           {"quote", "''''"},
                           {"hue(1)", "green"},
                           {"g[green, 2]", "255"},
                           {"g[red] = g[green]", "false"},
                           {"s = t", "true"},
                           {"w = hello", "true"},
                           {"w < 'hit'", "true"},
                           {"word(\"a\")", "\"a\""},
                           {"c <> nil link", "true"},
                           {"k ≤ −7", "true"},
                           {"1e-300 * 1e-10", "0.0"},
                           {"maxint + 1", "error: integer overflow in 2147483647 + 1"},
                           {"(-maxint - 1) div (-1)", "error: integer overflow"},
                           {"-(-maxint - 1)", "error: integer overflow"},
                           {"integer(3e9)", "error: integer overflow"},
                           {"1e300 * 1e300", "error: real overflow"},
                           {"1 mod k", "error: negative"},
                           {"x / 0.0", "error: division by zero"},
                           {"false and (1 div 0 = 1)", "error: division by zero"},
                           {"hue(2)", "error: out of range 0..1"},
                           {"w = \"fives\"", "error: too long"},
                           {"s < t", "error: no order"},
                           {"s = g", "error: different types"},
                           {"g + 1", "error: g has parts"},
                           {"1 < 2 < 3", "error: cannot be chained"},
                           {"abs(k)", "error: no functions"},
                           {"300C", "error: at most 255"}});
        CHECK(ask("whatis k < 0") == "k < 0: boolean\n");
    }
    SECTION("in scopes, where the program's names hide the kernel's") {
        checkAnswers(ask, {{"start", "11"},
                           {"stack_top", "0"},
                           {"size", "2"},
                           {"late", "2"},
                           {"half", "-0.5"},
                           {"hello", "\"hi\""},
                           {"maxint", "2147483647"},
                           {"console", "the system channel"},
                           {"integer(green)", "1"},
                           {"own", "error: not in scope in agent main"},
                           {"resume", "error: $resume is the kernel's"},
                           {"hue", "error: a type"},
                           {"sise", "error: did you mean 'size'?"}});
        CHECK_THAT(ask("print $start"), Contains("<start>"));
        CHECK_THAT(ask("x/i resume"), Contains("<resume>"));
        CHECK_THAT(ask("break *start"), Contains("<start>"));
        CHECK_THAT(ask("watch size"), StartsWith("error: 'size' is no variable"));
        ask("break resume if maxint = 9");
        ask("continue");
        checkAnswers(ask, {{"size", "3"},
                           {"maxint", "9"},
                           {"integer(green)", "0"},
                           {"own", "nil"},
                           {"late", "error: not in scope"},
                           {"k", "error: no variable 'k'"}});
        ask("continue");
        checkAnswers(ask, {{"size * start", "22"}, {"k", "error: the program has ended"}});
    }
    SECTION("and what Joyce would refuse follows the assembler") {
        checkAnswers(ask, {{"k < 0 and x > 1", "true"},
                           {"k = 1 or ok", "true"},
                           {"k == -7 && !ok", "false"},
                           {"k % 3", "-1"},
                           {"k / 2", "-3"},
                           {"x + 1", "8.0"},
                           {"2 * -3", "-6"},
                           {"5.", "5"},
                           {"w[1] = 104", "true"},
                           {"*&k", "-7"},
                           {"&stack_top - &k", "4"},
                           {"0x1f & 6", "6"},
                           {"4294967295 + 1", "4294967296"},
                           {"$agent + $CPU", "1"},
                           {"010", "10"}});
    }
    SECTION("in every format") {
        checkAnswers(ask, {{"/x x", "0x401c000000000000"},
                           {"/x half", "0xbfe0000000000000"},
                           {"/d x", "7"},
                           {"/o x", "0400340000000000000000"},
                           {"/f x", "7"},
                           {"/c x * 10.0", "'F'"},
                           {"/t x", "0100000000011100" + std::string(48, '0')},
                           {"/x k", "0xfffffff9"},
                           {"/u k", "4294967289"},
                           {"/f k", "-7"},
                           {"/f 0x3fc00000", "1.5"},
                           {"/d ok", "1"},
                           {"/d green", "1"},
                           {"/x g[green]", "[0x00000000, 0x000000ff]"},
                           {"/d w", "[104, 105, 0, 0]"},
                           {"/d hello", "[104, 105]"},
                           {"/s w", "\"hi\""},
                           {"/x t", "(x = 0x8000000000000000, h = 0x00000000)"},
                           {"/x 1 << 32", "0x0000000100000000"},
                           {"/q k", "error: no format 'q'"},
                           {"/d 1e300", "error: does not fit"}});
        CHECK_THAT(ask("x/f x"), Catch::EndsWith(":  7\n"));
    }
}

TEST_CASE("P-code keeps the predefined and enumerated constants, and says what it lacks") {
    const lab::GuestProgram program{"test.pcode",
                                    joyce::Compilation{namesProgram().joyce()->program, {}}};
    Conversation ask(program, on(1));
    ask("advance 13");
    checkAnswers(ask, {{"k mod 3", "2"},
                       {"maxint", "2147483647"},
                       {"hue(0) = red", "true"},
                       {"size", "error: a P-code file keeps no named constants"},
                       {"green", "error: more than once"}});
}

TEST_CASE("an assembly program's expressions follow the assembler") {
    const lab::GuestProgram program = assembled(R"(
down = -4
high = 0xfffc0000
start:  movf    1.5, f0
a.b$c:  br      a.b$c
)");
    Conversation ask(program, on(1));
    ask("stepi");
    checkAnswers(ask, {{"-7 % 3", "-1"},
                       {"(-7) mod 3", "-1"},
                       {"1 + 2 << 3", "24"},
                       {"6 & 3 == 3", "0"},
                       {"014 + 0b11", "15"},
                       {"'\\n'", "10"},
                       {"~0", "-1"},
                       {"0 && 1 / 0", "0"},
                       {"1 ? 2 : 1 / 0", "2"},
                       {"2147483647 + 1", "2147483648"},
                       {"down / 2", "-2"},
                       {"high", "4294705152"},
                       {". - a.b$c", "0"},
                       {"1 = 1 and 2 <> 3", "1"},
                       {"$f0 * 2", "3"},
                       {"/x $f0", "0x3fc00000"},
                       {"START", "error: no symbol 'START'"},
                       {"$f0 & 1", "error: does not apply to a real"},
                       {"09", "error: expected a number"}});
}

} // namespace
} // namespace multimax::testing
