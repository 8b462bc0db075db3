// Joyce's operations, system channel and run-time failures, as the kernel carries them out.
#include "compiler/joyce/listing.hpp"
#include "compiler/joyce/operations.hpp"
#include "tests/running.hpp"

#include <cmath>
#include <random>

using namespace multimax;
using namespace multimax::testing;

namespace {

// The statements start on line 10.
std::string program(const std::string& statements) {
    return R"(type colour = (red, green, blue); row = array [-2..2] of integer;
  word = array [1..5] of char; point = record n: integer; x, y: real end;
  points = array [1..3] of point; pipe = [int(integer), pt(point), ping];
agent echo(c: pipe); var p: point; begin c?pt(p); c!pt(p); c?ping end;
agent busy; var i: integer; begin while true do i := 1 - i end;
agent chatter; begin while true do console!write('.') end;
agent main(io: system);
var i, j: integer; x, y: real; b: boolean; h: char; k: colour; r, s: row; v, w: word;
  p, q: point; ps: points; c: pipe; own: system; begin
)" + statements +
           "\nend;";
}

std::string printed(const std::string& statements, const std::string& input = "") {
    INFO(statements);
    return outputOf(runJoyce(program(statements), reading(input)));
}

void checkFailure(const std::string& statements, const std::string& cause,
                  const lab::RunRequest& request = on(1)) {
    INFO(statements);
    const RunResult result = runJoyce(program(statements), request);
    CHECK(result.outcome == Outcome::Failure);
    CHECK_THAT(result.errors, StartsWith("test.joyce:10: run-time failure: " + cause));
    CHECK_THAT(result.report, Contains("  in agent main, the initial agent\n"));
}

std::string literal(std::int64_t value) {
    return value == INT32_MIN ? "(-maxint - 1)" : fmt::format("({})", value);
}

std::string asC(double value) {
    std::array<char, 40> text{};
    std::snprintf(text.data(), text.size(), "%.15g", value);
    return text.data();
}

// Nothing where Joyce fails.
std::optional<std::int64_t> apply(std::int64_t x, std::string_view op, std::int64_t y) {
    if ((op == "div" && y == 0) || (op == "mod" && y <= 0))
        return std::nullopt;
    const std::int64_t value = op == "+"     ? x + y
                               : op == "-"   ? x - y
                               : op == "*"   ? x * y
                               : op == "div" ? x / y
                                             : (x % y + y) % y;
    return std::in_range<std::int32_t>(value) ? std::optional(value) : std::nullopt;
}

constexpr std::array integerOperators = {"+", "-", "*", "div", "mod"};

// Makes expressions that do not fail, together with their values.
class Expressions {
public:
    explicit Expressions(unsigned seed) : random_(seed) {}

    std::pair<std::string, std::int64_t> integer(int depth) {
        if (depth == 0) {
            const std::int64_t value = static_cast<std::int32_t>(random_()) >> below(32);
            return {literal(value), value};
        }
        if (below(8) == 0) {
            const auto [text, value] = boolean(depth - 1);
            return {"integer(" + text + ")", value};
        }
        if (below(8) == 0)
            if (const auto [text, value] = real(depth - 1); std::abs(value) < 2e9)
                return {"integer(" + text + ")", std::llrint(value)};
        const auto [left, x] = integer(depth - 1);
        const auto [right, y] = integer(below(depth));
        const char* op = integerOperators.at(below(5));
        if (const auto value = apply(x, op, y))
            return {fmt::format("({} {} {})", left, op, right), *value};
        return {left, x};
    }

    std::pair<std::string, double> real(int depth) {
        if (depth == 0) {
            const double value = (below(2000001) - 1000000) / 997.0;
            return {fmt::format("({:.17e})", value), value};
        }
        if (below(6) == 0) {
            const auto [text, value] = integer(depth - 1);
            return {"real(" + text + ")", static_cast<double>(value)};
        }
        const auto [left, x] = real(depth - 1);
        const auto [right, y] = real(below(depth));
        const int op = below(y == 0 ? 3 : 4);
        return {fmt::format("({} {} {})", left, "+-*/"[op], right),
                std::array{x + y, x - y, x * y, x / y}.at(op)};
    }

    std::pair<std::string, bool> boolean(int depth) {
        if (depth == 0 || below(2) == 0)
            return below(2) == 0 ? relation(integer(depth), integer(0))
                                 : relation(real(depth), real(0));
        const auto [left, x] = boolean(depth - 1);
        const auto [right, y] = boolean(depth - 1);
        if (below(2) == 0)
            return {fmt::format("({} and not {})", left, right), x && !y};
        return {fmt::format("({} or {})", left, right), x || y};
    }

private:
    int below(int bound) { return static_cast<int>(random_() % bound); }

    template <class Operand>
    std::pair<std::string, bool> relation(const Operand& left, const Operand& right) {
        const auto x = left.second;
        const auto y = right.second;
        const int op = below(6);
        const char* name = std::array{"=", "<>", "<", "<=", ">", ">="}.at(op);
        return {fmt::format("({} {} {})", left.first, name, right.first),
                std::array{x == y, x != y, (x < y), x <= y, (x > y), x >= y}.at(op)};
    }

    std::mt19937 random_;
};

} // namespace

TEST_CASE("Every P-code operation does its work") {
    std::string statements;
    std::string expected;
    const auto holds = [&](const std::string& setUp, const std::string& condition) {
        statements +=
            fmt::format("{}; if {} then io!write('y') else io!write('n');\n", setUp, condition);
        expected += 'y';
    };
    holds("", "(i = 0) and (x = 0.0) and not b and (k = red) and (c = nil pipe) and (r[2] = 0)");
    holds("i := -2; while i <= 2 do begin r[i] := i * i + i; i := i + 1 end", "r[-2] + r[2] = 8");
    holds("s := r; s[2] := 7", "(r <> s) and (s[1] = 2) and (r[2] = 6)");
    holds("i := 3; ps[i].y := 2.5; ps[i].n := 4; p := ps[i]", "(p.y = ps[i].y) and (p.n = 4)");
    holds("x := 1.5; y := -x", "(x + y = 0.0) and (x - y = 3.0) and (x * y / 4.0 = -0.5625)");
    holds("i := 7", "(i - 9 = -2) and (-i div 2 = -3) and ((-i) mod 3 = 2) and (real(i) = 7.0)");
    holds("k := colour(i - 5); h := char(i + 58)", "(k = blue) and (h = 'A') and (integer(x) = 2)");
    holds("b := true",
          "(b or false) and (false or b) and not (false or false) and not (b and false)");
    holds("v := 'ab'", "(v[2] = 'b') and (v[3] = 0C) and (v[5] = 0C) and (v = 'ab')");
    holds("p.x := 0.0; q := p; q.x := -q.x", "p = q");
    holds("q.y := 2.75", "p <> q");
    holds("q := p; q.n := 0", "p <> q");
    holds("+c; echo(c); c!pt(p); c?pt(q); c!ping", "p = q");
    holds("q.n := 0; echo(c); poll c?int(i) -> i := 0 | c!pt(p) & false -> i := 1 | c!pt(p) -> "
          "i := 2 end; poll c?ping -> i := 0 | c?pt(q) -> end; poll c!ping -> end",
          "(p = q) and (i = 2)");
    for (const auto& [low, high] :
         {std::pair{"(-1)", "1"}, {"(-2.5)", "(-0.5)"}, {"word('abc')", "word('abd')"}})
        for (const auto& [op, truth] : {std::pair{"=", "010"},
                                        {"<>", "101"},
                                        {"<", "100"},
                                        {"<=", "110"},
                                        {">", "001"},
                                        {">=", "011"}})
            holds("", fmt::format("(integer({0} {2} {1}) = {3}) and (integer({1} {2} {1}) = {4}) "
                                  "and (integer({1} {2} {0}) = {5})",
                                  low, high, op, truth[0], truth[1], truth[2]));
    CHECK(printed(statements) == expected);
    CHECK(outputOf(runJoyce(program(statements), on(3))) == expected);

    const std::string code = joyce::listing({compiled(program(statements)).joyce()->program, {}});
#define NAME_OF(enumerator, name, operands) #name,
    for (const std::string name : {JOYCE_OPERATIONS(NAME_OF)})
        CHECK_THAT(code, Contains(" " + name + " ") || Contains(" " + name + "\n"));
}

TEST_CASE("Integer arithmetic is exact or fails, at every boundary") {
    const std::string op = GENERATE(from_range(integerOperators));
    const std::vector<std::int64_t> values = {INT32_MIN, -65536, -46341, -1,    0,
                                              1,         32768,  46340,  46341, INT32_MAX};
    std::string statements;
    std::string expected;
    for (const std::int64_t x : values)
        for (const std::int64_t y : values) {
            const std::string statement =
                fmt::format("io!writeint({} {} {}); io!writeln;", literal(x), op, literal(y));
            if (const auto value = apply(x, op, y)) {
                statements += statement;
                expected += fmt::format("{}\n", *value);
            } else {
                const char* kind = op == "mod" ? "mod by a negative number" : "integer overflow";
                checkFailure(statement, y == 0 ? "division by zero"
                                               : fmt::format("{} in {} {} {}\n", kind, x, op, y));
            }
        }
    CHECK(printed(statements) == expected);
}

TEST_CASE("Reals round to even, and underflow to zero") {
    for (const auto& [real, integer] : {std::pair{"0.5", "0"},
                                        {"1.5", "2"},
                                        {"2.5", "2"},
                                        {"-2.5", "-2"},
                                        {"-3.5", "-4"},
                                        {"2.5000001", "3"},
                                        {"2147483647.4", "2147483647"},
                                        {"-2147483648.5", "-2147483648"}})
        CHECK(printed(fmt::format("io!writeint(integer({}))", real)) == integer);
    for (const char* tiny : {"1e-200 * 1e-200", "1e-300 / 1e10", "3e-308 - 2.9e-308", "1e-310"})
        CHECK(printed(fmt::format("x := {}; io!writereal(x * 1e300)", tiny)) == "0");
}

TEST_CASE("Random expressions have the values that the host gives them") {
    Expressions expressions(GENERATE(range(1U, 11U)));
    std::string statements;
    std::string expected;
    for (int n = 0; n < 60; ++n) {
        const auto [whole, i] = expressions.integer(4);
        const auto [real, x] = expressions.real(4);
        statements += fmt::format("io!writeint({}); io!write(' '); io!writereal({}); io!writeln;\n",
                                  whole, real);
        expected += fmt::format("{} {}\n", i, asC(x));
    }
    CHECK(printed(statements) == expected);
}

TEST_CASE("Each failure gives its file, line and cause, whatever the other processors do") {
    for (const auto& [statement, cause] : std::vector<std::pair<std::string, std::string>>{
             {"i := 3; r[i] := 0", "index 3 is out of range -2..2"},
             {"i := -3; i := r[i]", "index -3 is out of range -2..2"},
             {"i := -maxint - 1; i := r[i]", "index -2147483648 is out of range -2..2"},
             {"i := 3; k := colour(i)", "constructor value 3 is out of range 0..2"},
             {"i := 256; h := char(i)", "constructor value 256 is out of range 0..255"},
             {"i := -1; b := boolean(i)", "constructor value -1 is out of range 0..1"},
             {"i := -maxint - 1; i := -i", "integer overflow in -(-2147483648)"},
             {"i := maxint; i := i + 1", "integer overflow in 2147483647 + 1"},
             {"i := integer(2147483647.5)", "integer overflow"},
             {"i := integer(-1e300)", "integer overflow"},
             {"x := 1e308; x := x + x", "real overflow"},
             {"x := 1e308; x := -x - x", "real overflow"},
             {"x := 1e200; x := x * x", "real overflow"},
             {"x := 1e200 / 1e-200", "real overflow"},
             {"x := 1.0 / y", "division by zero"},
             {"x := y / y", "division by zero"},
             {"b := false and (1 div i = 0)", "division by zero"},
             {"c!int(1)", "communication through a nil port"},
             {"c?ping", "communication through a nil port"},
             {"poll c?int(i) & false -> end", "communication through a nil port"},
             {"poll c!ping -> end", "communication through a nil port"},
             {"own := io; own?writeint(i)", "wrong direction"},
             {"own := io; own!read('a')", "wrong direction"},
             {"own := io; poll own?writeln -> end", "wrong direction"},
             {"io?read(h)", "input exhausted"},
             {"io?readint(i)", "input exhausted"},
             {"io?readreal(x)", "input exhausted"},
             {"while true do +c", "program stack full"}}) {
        checkFailure(statement, cause, on(1, {"kernel.stack_kbytes=8"}));
        checkFailure("busy; chatter; chatter; while j < 50 do j := j + 1; " + statement, cause,
                     on(5, {"kernel.stack_kbytes=8"}));
    }
}

TEST_CASE("A failure keeps the output before it and names the agent's creators") {
    const RunResult result = runJoyce(R"(agent down(n: integer);
        begin if n > 0 then down(n - 1) else begin console!writeint(5); n := 1
          div n end end;
        agent main; begin down(3) end;)",
                                      on(GENERATE(1, 4)));
    CHECK(result.output == "5");
    CHECK(result.errors == "test.joyce:3: run-time failure: division by zero\n");
    CHECK(result.report == "  the operation is 1 div 0\n"
                           "  in agent down, activated at test.joyce:2\n"
                           "  by agent down, activated at test.joyce:2 (2 levels)\n"
                           "  by agent down, activated at test.joyce:4\n"
                           "  by agent main, the initial agent\n");
}

TEST_CASE("Of several failures at once, one is reported whole") {
    const RunResult result = runJoyce(R"(agent bad(n: integer); var i: integer;
        begin while i < 20000 do console?clock(i); i := n mod (-n) end;
        agent main; var n: integer; begin while n < 6 do begin n := n + 1; bad(n) end end;)",
                                      seeded(on(7), GENERATE(range(0, 8))));
    CHECK_THAT(result.errors, Catch::Matches(R"(test.joyce:2: [a-z: -]+ (\d) mod -\1\n)"));
}

TEST_CASE("The stack is full when even the initial agent does not fit") {
    const RunResult result = runJoyce("type big = array [1..9999] of integer;\n"
                                      "agent main; var a: big; begin end;",
                                      on(2, {"kernel.stack_kbytes=8"}));
    CHECK_THAT(result.errors, StartsWith("test.joyce:2: run-time failure: program stack full"));
    CHECK_THAT(result.report, Contains("0 records"));
}

TEST_CASE("The system channel writes") {
    CHECK(printed("io!write('a'); io!write(0C); io!write(255C); io!writeln; io!writeint(-12);"
                  "io!writereal(1.0 / 3.0); io!writestr(''); io!writestr('é!')") ==
          std::string("a\0\xFF\n", 4) + "-120.333333333333333é!");
    const std::string full(80, 'x');
    CHECK(printed("console!writestr('" + full + "')") == full);
    CHECK(printed("poll io!write('n') & false -> | io!write('a') -> io!write('b') end;"
                  "poll io?read(h) & false -> | io?read(h) -> io!write(h) end;"
                  "poll io!writeln -> end",
                  "cd") == "abc\n");
}

TEST_CASE("The clock counts microseconds from the program's start") {
    const RunResult result = runJoyce(program("while j < 9999 do j := j + 1; io?clock(i);"
                                              "io!writeint(i)"),
                                      on(2));
    CHECK(std::stod(outputOf(result)) == Approx(result.statistics.programUs()).margin(1000));
}

TEST_CASE("Input is read in all its forms") {
    const auto all = [](const char* read, const char* write) {
        return fmt::format("io?seekeof(b); while not b do begin io?{}; io!{}; io!write(' ');"
                           "io?seekeof(b) end",
                           read, write);
    };
    const std::string integers = all("readint(i)", "writeint(i)");
    const std::string reals = all("readreal(x)", "writereal(x)");
    const std::string mark = "\xEF\xBB\xBF";
    CHECK(printed(integers, mark + "1 +2\t-3\r\n007\f-0\v2147483647 -2147483648\r\n\r\n") ==
          "1 2 -3 7 0 2147483647 -2147483648 ");
    CHECK(printed(integers, "4-5").length() == 5);
    CHECK(printed(integers, mark + " \n").empty());
    CHECK(printed(integers, std::string(1021, ' ') + "123456" + std::string(5000, ' ') + "7") ==
          "123456 7 ");
    CHECK(printed(integers, std::string(399, '0') + "9") == "9 ");
    CHECK(printed(reals, mark + "1 -2.5 +.5 5. 1e3 1.5E-2\r\n2e+2 1e-310 1e-999 1.7e308") ==
          "1 -2.5 0.5 5 1000 0.015 200 0 0 1.7e+308 ");
    CHECK(printed("io?readint(i); io?read(h); io!write(h)", "12,") == ",");

    std::string bytes;
    for (int n = 0; n < 3000; ++n)
        bytes += static_cast<char>(n < 512 ? n : 'a' + n % 26);
    CHECK(printed("io?eof(b); while not b do begin io?read(h); io!write(h); io?eof(b) end",
                  bytes) == bytes);

    for (const char* bad : {"x", "-", "+ 1", "--1", ".", "\xEF"}) {
        checkFailure("io?readint(i)", "bad input: a number was expected", reading(bad));
        checkFailure("io?readreal(x)", "bad input: a number was expected", reading(bad));
    }
    for (const char* large : {"2147483648", "-2147483649", "4294967297", "99999999999999999999"})
        checkFailure("io?readint(i)", "bad input: the number is too large", reading(large));
    checkFailure("io?readreal(x)", "bad input: the number is too large", reading("-1e309"));
    checkFailure("io?readreal(x)", "bad input: a number was expected", reading("1e+"));
    checkFailure("io?readreal(x)", "bad input: a number has more than 400",
                 reading(std::string(401, '1')));
    checkFailure("io?readint(i); io?readint(i)", "input exhausted", reading("1 \n"));
}

TEST_CASE("A program's own channel of type system is an ordinary channel") {
    const RunResult result = runJoyce(R"(
        agent user(io: system); var i: integer; begin io?readint(i); io!writeint(i + 1) end;
        agent main(io: system); var own: system; i: integer;
        begin +own; user(own); own!readint(20); own?writeint(i); io!writeint(2 * i) end;)",
                                      on(GENERATE(1, 2)));
    CHECK(outputOf(result) == "42");
    CHECK(result.statistics.joyce.communications == 2);
}
