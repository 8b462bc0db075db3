#include "tests/catch.hpp"
#include "tests/joyce/compiling.hpp"

#include <fmt/core.h>

#include <random>

using namespace multimax;
using namespace multimax::joyce::testing;
using Catch::Contains;

namespace {

// A text with one mistake, at the '@', and something that the report must say.
struct Mistake {
    const char* text;
    const char* says;
};

void checkOneError(std::string text, const char* says) {
    const std::size_t at = text.find('@');
    text.erase(at, 1);
    const std::string before = text.substr(0, at);
    INFO(text << '\n' << reportOf(text));
    CHECK(errorsOf(text).size() == 1);
    CHECK_THAT(reportOf(text), Catch::StartsWith(fmt::format(
                                   "test.joyce:{}:{}: ", std::ranges::count(before, '\n') + 1,
                                   at - before.rfind('\n'))) &&
                                   Contains(says));
}

void checkStatements(std::initializer_list<Mistake> mistakes) {
    for (const auto& [text, says] : mistakes)
        checkOneError(withVariables(text), says);
}

void checkPrograms(std::initializer_list<Mistake> mistakes) {
    for (const auto& [text, says] : mistakes)
        checkOneError(text, says);
}

// For what is wrong in the definitions before a sound initial agent.
void checkDefinitions(std::initializer_list<Mistake> mistakes) {
    for (const auto& [text, says] : mistakes)
        checkOneError(std::string(text) + "\nagent main; begin end.", says);
}

} // namespace

TEST_CASE("Slips of a scanner, a typist or a C programmer each give one error and the remedy") {
    checkStatements({
        {"i @: = 1", "':=' is written without a space"},
        {"if i @< = 2 then i := 1", "'<=' is written without a space"},
        {"poll p?eos @- > i := 1 end", "'->' is written without a space"},
        {"i := 1 @// it's one", "{ like this }"},
        {"i := i @% 2", "'mod'"},
        {"i := i @ﬁ", "write 'fi'"},
        {"x := @.5", "0.5"},
        {"x := @5.; i := 1", "5.0"},
        {"i @+= 1", "i := i + 1"},
        {"@whlie i < 3 do begin i := 1; j := 2 end", "did you mean 'while'?"},
        {"@pol p?eos -> i := 1 | p?int(i) -> end", "did you mean 'poll'?"},
        {"console.writeint@(i)", "port!symbol(e)"},
        {"console!write(@'hello')", "use 'writestr'"},
        {"console!writeln(@i)", "use 'writeint'"},
        {"console?readint(@x)", "use 'readreal'"},
    });
}

TEST_CASE("Typeset dashes, stars and spaces stand for the plain ones") {
    const auto code = [](const char* statements) {
        return joyce::compileText(withVariables(statements), "test.joyce").program.code;
    };
    CHECK(code("poll p?eos\u2009& i ⩽ 2 –> i := i\u200B – j ∗ 2 end") ==
          code("poll p?eos & i <= 2 -> i := i - j * 2 end"));
}

TEST_CASE("Lexical mistakes") {
    checkStatements({
        {"i := 1 @{ open { closed }", "not closed"},
        {"i := 1 @(* open", "not closed"},
        {"w := @'open;\ni := 1", "not closed"},
        {"i := 1 @# 2", "'#'"},
        {"i := 1 @× 2", "U+00D7"},
        {"c := @256C", "255"},
        {"i := @2147483648", "too large"},
        {"i := -@2147483648 div 2", "too large"},
        {"i := @99999999999999999999999", "too large"},
        {"x := @1e309", "too large"},
    });
}

TEST_CASE("Mistakes in the syntax of statements") {
    checkStatements({
        {"i := 1@\nj := 2", "expected ';'"},
        {"i := 1 @j := 2", "expected ';'"},
        {"i @= 1", "':='"},
        {"if i @:= 1 then begin i := 1; j := 2 end else j := 3", "'='"},
        {"if i @!= 1 then", "'<>'"},
        {"if b then i := 1; @else i := 2", "';' before 'else'"},
        {"i := 2 * @-1", "parentheses"},
        {"b := i < 1 and j @< 2", "parentheses"},
        {"p := nil@;", "nil stream"},
        {"poll p?eos -> i := 1\n@p?int(i) -> j := 1; i := 2 end", "'|'"},
        {"poll p?eos @i := 1; j := 2 | p!eos -> end", "'->'"},
        {"p?int(@1)", "a variable"},
        {"@) ; i := 1", "a statement"},
    });
}

TEST_CASE("Pascal habits") {
    checkStatements({
        {"@for i := 1 to 3 do begin j := 1; j := 2 end; j := 3", "while"},
        {"@repeat\ni := 1;\nj := 2\nuntil b; j := 3", "while"},
        {"@case i of\n1: j := 1;\n2: j := 2\nend; j := 3", "if"},
        {"@writeln('a', i); writeln", "console!writeln"},
        {"i := @ord(c)", "integer(x)"},
        {"x := @1", "real(i)"},
        {"x := x @* 2", "real(i)"},
        {"i := i @/ 2", "'div'"},
        {"console!writereal(x@:8:2)", "no field widths"},
        {"writeln('i', i@:5)", "no field widths"},
        {"console!writeln(@)", "no parentheses"},
        {"console.writeln@;", "port!symbol"},
        {"if i @in [1, 2] then", "no sets"},
        {"b := b @XOR b", "'<>'"},
        {"i := i @shl 2", "no shifts"},
        {"x := x *@* 2.0", "no power"},
        {"i := @$10", "decimal"},
        {"i := @succ(i)", "n + 1"},
        {"@halt", "its 'end'"},
    });
    checkDefinitions({
        {"@program p(input, output);", "no 'program'"},
        {"type t = (a);\n@procedure p(i: t);\nbegin end;", "'agent'"},
        {"@function f(i: integer): integer;\nbegin f := i end;", "'agent'"},
        {"agent a; var v: @array [1..3] of char; begin v[1] := 'a' end;", "needs a name"},
        {"agent a(@var i: integer); begin end;", "no 'var' parameters"},
        {"type t = @integer;", "synonyms"},
        {"type t = @packed array [1..2] of char;", "no packed"},
        {"type t = record s: set @of char end;", "no sets"},
        {"type t = @string[10];", "of char"},
        {"type t = array [boolean@] of char;", "both of its ends"},
        {"type t = array @of char;", "fixed range"},
        {"const n@: integer = 1;", "its value's"},
        {"agent a; var i: integer @= 1; begin end;", "starts at zero"},
        {"agent a(i: integer)@: integer; begin end;", "no result"},
        {"agent a; @forward;", "inside the other"},
        {"@uses crt;", "'use name;'"},
        {"type t = array [1..2@, 1..2] of char;", "rows"},
        {"const n = 1; m = n @+ 1;", "computed"},
        {"@var i: integer;", "global"},
        {"agent a; begin end@", "';' after the agent 'a'"},
    });
}

TEST_CASE("Type mistakes") {
    checkStatements({
        {"i := @x", "'integer', not 'real'"},
        {"while @i do", "'boolean', not 'integer'"},
        {"poll p?eos & @i -> end", "'boolean', not 'integer'"},
        {"@ten := 1", "a constant, not a variable"},
        {"p?int(@ten)", "a constant, not a variable"},
        {"+@console", "a constant, not a variable"},
        {"i := @row", "a type, not a value"},
        {"@i(1)", "not an agent"},
        {"+@i", "port"},
        {"@a!eos", "port"},
        {"p!@eso", "did you mean 'eos'?"},
        {"p!@int", "needs a message"},
        {"p!eos(@1)", "signal"},
        {"p?int(@c)", "'integer', not 'char'"},
        {"i := a[@b]", "'integer', not 'boolean'"},
        {"i := j@[1]", "not an array"},
        {"i := r.@m", "no field 'm'"},
        {"w := @\"hello\"", "too long"},
        {"w := @'h'", "double quotes"},
        {"c := @\"h\"", "single quotes"},
        {"a := @\"hi\"", "'row'"},
        {"b := \"a\" @= \"b\"", "two strings"},
        {"b := a @< a", "no order"},
        {"b := p @< p", "no order"},
        {"b := hue @= i", "'colour' and 'integer'"},
        {"b := @not i", "'integer'"},
        {"c := @-c", "'char'"},
        {"x := x @mod x", "'real'"},
        {"x := @real(c)", "cannot convert"},
        {"c := @char(x)", "cannot convert"},
        {"p := nil @row", "port type"},
        {"@main(1)", "0 parameters"},
        {"hue := @gren; i := gren + 1; a[gren] := -gren", "did you mean 'green'?"},
    });
}

TEST_CASE("Mistakes in definitions") {
    checkDefinitions({
        {"const n = 1; @N = 2;", "twice"},
        {"const m = -2147483648; n = @-m;", "too large"},
        {"const n = @-true;", "'boolean'"},
        {"type r = record a: char; @a: char end;", "twice"},
        {"type r = record a @char;\nb: char end;", "':'"},
        {"type t = [s, @S];", "twice"},
        {"type t = array [@2..1] of char;", "above"},
        {"type t = array [1..@'z'] of char;", "bounds"},
        {"type t = array [@1.0..2.0] of char;", "bounds"},
        {"type t = array [1..2] of @t;", "after its definition"},
        {"type t = [s(@system)];", "port"},
        {"type r = record p: system end; a = array [1..2] of r; t = [s(@a)];", "port"},
        {"type t = (a); @const n = 1;", "out of place"},
        {"agent a; begin @b end; agent b; begin end;", "after its definition"},
        {"agent a(n: integer); const m = @n; begin end;", "not a constant"},
        {"agent a; agent b; begin @v := 1 end; var v: integer; begin end;", "outer agent"},
        {"agent a(v: char); agent b; begin @v := 'a' end; begin end;", "outer agent"},
        {"agent a; var @end: char; begin end;", "reserved"},
        {"agent a; var v: @intger; w: intger; begin v := w[1] end;", "'integer'?"},
        {"agent a(c: char); begin a(@1) end;", "parameter 'c' of 'a'"},
        {"agent a; begin @sieve end;", "use sieve;"},
        {"type s = array [1..2] of char; t = array [1..2] of char;"
         "agent a(v: s; w: t); begin v := @w end;",
         "only by name"},
    });
}

TEST_CASE("Mistakes in the shape of a program") {
    checkPrograms({
        {"@", "no agent"},
        {"@begin end.", "agent main;"},
        {"agent @a(i: integer); begin end.", "'system'"},
        {"agent @a(i, j: system); begin end.", "'system'"},
        {"type system = [s]; agent @a(io: system); begin end.", "predefined"},
        {"agent a;\nbegin begin end;\n@agent b; begin end.", "'begin' on line 2"},
        {"agent a; begin end; @end.", "'end' too many"},
        {"agent a; begin end. @agent b; begin end.", "last agent"},
    });
}

TEST_CASE("Several mistakes are reported in one run, in order") {
    std::vector<int> lines;
    for (const Diagnostic& error : errorsOf(withVariables("i := x;\ni := (1;\nk := 1;\nif then")))
        lines.push_back(error.line);
    CHECK(lines == std::vector{6, 7, 8, 9});
    CHECK(errorsOf(withVariables(repeated("i := x;\n", 1000))).size() == 20);
}

TEST_CASE("Past a limit comes a refusal") {
    constexpr int deep = 100'000;
    std::string types = "type t0 = (a);";
    for (int i = 0; i < 300; ++i)
        types += fmt::format("t{} = record f: t{} end;", i + 1, i);
    const std::string huge = "type t = array [1..16000000] of char;";
    for (const std::string& text : {
             withVariables("i := " + repeated("(", deep)),
             withVariables("i := " + repeated("a[", deep)),
             withVariables("b := " + repeated("not ", deep)),
             withVariables(repeated("begin ", deep)),
             withVariables(repeated("if b then ", deep)),
             withVariables(repeated("poll p!eos -> ", deep)),
             withVariables(repeated("n", 256)),
             repeated("agent a; ", deep),
             repeated(" ", 5 << 20),
             types + "agent m; begin end.",
             std::string("type t = array [-2147483648..maxint] of real; agent m; begin end."),
             huge + "r = record a, b: t end; agent m; begin end.",
             huge + "agent m; var a, b: t; begin end.",
             std::string("type t = array [1..8000000] of char; u = array [false..true] of t;") +
                 "agent m; var a: u; begin if a[true] = a[a[true] = a[a[true] = a[a = a]]] then "
                 "end.",
             "const s = '" + repeated("x", deep) + "';" + huge + "agent m; var a: t; begin " +
                 repeated("a := s;", 50) + "end.",
         }) {
        INFO(text.substr(0, 500));
        CHECK_THAT(reportOf(text), Contains("over the limit"));
        CHECK(reportOf(text).size() < 1000);
    }
}

TEST_CASE("Long chains are not nesting") {
    constexpr int length = 50'000;
    CHECK(reportOf(withVariables("i := 1" + repeated(" + 1 * 1", length))).empty());
    CHECK(reportOf(withVariables(repeated("if b then else ", length))).empty());
    CHECK(reportOf(withVariables(repeated("{", length) + repeated("}", length))).empty());
    CHECK(reportOf(withVariables("i := " + repeated("(", 250) + "1" + repeated(")", 250))).empty());
}

TEST_CASE("A damaged program gives sound code or a short report") {
    const std::string sound = withVariables(
        "+p; while not b do poll p?int(g[b, i]) & (x < 1.5) or (w = 'ab') -> rs[i].y := real(-j) |"
        " p!both(r) -> if r <> rs[1] then main else begin hue := colour(ten mod 3) end end");
    std::mt19937 random(1);
    for (int round = 0; round < 3000; ++round) {
        std::string text = sound;
        for (int cut = round % 3; cut >= 0; --cut) {
            const std::string piece = sound.substr(random() % sound.size(), random() % 8);
            const std::size_t at = random() % text.size();
            text.replace(at, random() % 8, piece);
        }
        INFO(text);
        if (const std::size_t errors = errorsOf(text).size(); errors == 0)
            REQUIRE_NOTHROW(compile(text));
        else
            REQUIRE(errors <= 20);
    }
}
