// The expected code is worked out from docs/pcode.md.
#include "compiler/joyce/listing.hpp"
#include "tests/catch.hpp"
#include "tests/joyce/compiling.hpp"

using namespace multimax::joyce;
using namespace multimax::joyce::testing;

namespace {

struct Translation {
    const char* statements;
    const char* code;
};

// Without the header and the `end`.
std::string codeOfStatements(const std::string& statements) {
    const std::string text = codeText(compile(withVariables(statements)));
    const std::size_t start = text.find("; ") + 2;
    return text.substr(start, std::max(text.rfind("; end"), start) - start);
}

void checkAll(std::initializer_list<Translation> translations) {
    for (const auto& [statements, code] : translations) {
        INFO(statements);
        CHECK(codeOfStatements(statements) == code);
    }
}

} // namespace

TEST_CASE("Variables are fetched and assigned in the form for their type") {
    checkAll({
        {"i := j", "address 0; variable 4; assign"},
        {"x := r.y", "address 8; variable_real 64; assign_real"},
        {"r.y := x", "address 64; variable_real 8; assign_real"},
        {"a := a", "address 32; address 32; value_structured 3; assign_structured 3"},
        {"i := a[99]", "address 0; address 32; constant 99; index 3 1 4; value; assign"},
        {"g[b, i] := j", "address 72; variable 16; index 1 0 12; variable 0; index 3 1 4; "
                         "variable 4; assign"},
        {"x := rs[i].y",
         "address 8; address 96; variable 0; index 12 1 12; field 4; value_real; assign_real"},
        {"rs[i].n := j", "address 96; variable 0; index 12 1 12; variable 4; assign"},
    });
    CHECK(codeText(compile("type t = record n: char end; agent a; var v: t; begin v := v end;")) ==
          "agent 0 1 2; address 0; address 0; value_structured 1; assign_structured 1; end");
}

TEST_CASE("Operators keep Pascal's precedence, and nothing is folded") {
    checkAll({
        {"i := -1 * 2 - 3 div 0 + 4 mod j",
         "address 0; constant 1; constant 2; multiply; minus; constant 3; constant 0; divide; "
         "subtract; constant 4; variable 4; modulo; add; assign"},
        {"x := -x / x * x + x - x",
         "address 8; variable_real 8; variable_real 8; divide_real; variable_real 8; "
         "multiply_real; minus_real; variable_real 8; add_real; variable_real 8; subtract_real; "
         "assign_real"},
        {"b := b or not b and true",
         "address 16; variable 16; variable 16; not; constant 1; and; or; assign"},
        {"i := +j", "address 0; variable 4; assign"},
    });
}

TEST_CASE("Each relation has three forms") {
    const std::pair<std::string, std::string> relations[] = {
        {"=", "equal"},        {"<>", "not_equal"}, {"<", "less"},
        {"<=", "not_greater"}, {">", "greater"},    {">=", "not_less"}};
    for (const auto& [mark, name] : relations) {
        CHECK_THAT(codeOfStatements("b := hue" + mark + "red"),
                   Catch::EndsWith("; " + name + "; assign"));
        CHECK_THAT(codeOfStatements("b := x" + mark + "x"),
                   Catch::EndsWith("; " + name + "_real; assign"));
        CHECK_THAT(codeOfStatements("b := \"ab\"" + mark + "w"),
                   Catch::EndsWith("; " + name + "_structured 4; assign"));
    }
}

TEST_CASE("Structures that hold reals are compared by a map of the reals") {
    CHECK_THAT(codeOfStatements("b := r = r"), Catch::EndsWith("equal_mixed 3 1 2; assign"));
    // Words 1, 4, ... 31 are 0x92492492, and word 34 is bit 2 of the next.
    CHECK_THAT(codeOfStatements("b := rs <> rs"),
               Catch::EndsWith("equal_mixed 36 2 -1840700270 4; not; assign"));
    CHECK_THAT(codeText(compile("type p = record x: real; c: char end;"
                                "q = record a: p; i: integer; b: p; y: real end;"
                                "agent a; var v: q; begin if v = v then end;")),
               Catch::Contains("equal_mixed 9 1 145;")); // words 0, 4 and 7
}

TEST_CASE("Literals") {
    checkAll({
        {"i := -2147483648", "address 0; constant -2147483648; assign"},
        {"i := maxint", "address 0; constant 2147483647; assign"},
        {"x := 1.5", "address 8; constant_real 0 1073217536; assign_real"},
        {"x := 25E-2", "address 8; constant_real 0 1070596096; assign_real"},
        {"x := 0.1", "address 8; constant_real -1717986918 1069128089; assign_real"},
        {"x := 1e-310", "address 8; constant_real 0 0; assign_real"},
        {"x := 1e-99999999999999999999", "address 8; constant_real 0 0; assign_real"},
        {"c := ''''", "address 20; constant 39; assign"},
        {"c := 255C", "address 20; constant 255; assign"},
        {"w := 'é'", "address 44; constant_structured 4 2 195 169; assign_structured 4"},
        {"w := ''", "address 44; constant_structured 4 0; assign_structured 4"},
        {"w := word(\"\"\"{'a\")",
         "address 44; constant_structured 4 4 34 123 39 97; assign_structured 4"},
        {"p := nil link", "address 28; constant 0; assign"},
    });
}

TEST_CASE("A named constant is one value") {
    CHECK(codeText(compile("const n = -5; m = -n; h = -0.5; s = 'hi'; io = console;"
                           "agent a(i, j: integer; x: real; t: string); begin end;"
                           "agent b; begin a(n, m, h, s); io!writeln end;")) ==
          "agent 84 0 0; end; agent 0 0 84; constant -5; constant 5; constant_real 0 -1075838976; "
          "constant_structured 80 2 104 105; activate -84; constant 1; output 4 0; end");
}

TEST_CASE("A constructor is checked only where it can fail") {
    checkAll({
        {"c := char(i)", "address 20; variable 0; range 255 0; assign"},
        {"b := boolean(hue)", "address 16; variable 24; range 1 0; assign"},
        {"hue := colour(c)", "address 24; variable 20; range 2 0; assign"},
        {"hue := colour(b)", "address 24; variable 16; assign"},
        {"i := integer(c)", "address 0; variable 20; assign"},
        {"i := integer(real(j))", "address 0; variable 4; to_real; to_integer; assign"},
    });
}

TEST_CASE("Control statements") {
    checkAll({
        {"; begin ; end;", ""},
        {"if b then +p", "variable 16; jump_false 24; address 28; channel 3"},
        {"if b then else +p", "variable 16; jump_false 16; jump 24; address 28; channel 3"},
        {"if b then if true then else +p",
         "variable 16; jump_false 48; constant 1; jump_false 16; jump 24; address 28; channel 3"},
        {"if b then else if true then else +p", "variable 16; jump_false 16; jump 48; constant 1; "
                                                "jump_false 16; jump 24; address 28; channel 3"},
        {"while b do +p", "variable 16; jump_false 32; address 28; channel 3; jump -32"},
    });
}

TEST_CASE("Communication") {
    checkAll({
        {"p!int(i); p?eos", "variable 28; variable 0; output 0 1; variable 28; input 1 0"},
        {"p?both(r)", "variable 28; address 60; input 2 3"},
        {"console?write(c); console!clock(i)",
         "constant 1; address 20; input 0 1; constant 1; variable 0; output 10 1"},
        {"poll p?int(j) & b -> +p; | p!eos -> end",
         "variable 28; address 4; variable 16; poll_input 0 1 40; address 28; channel 3; jump 56; "
         "variable 28; constant 1; poll_output 1 0 24; jump 16; poll_again -104"},
    });
}

TEST_CASE("The system alphabet is in the order that the kernel expects") {
    const Program program = compile("agent a(io: system); begin end.");
    std::string alphabet;
    for (const Member& symbol : program.types[program.agents[0].variables[0].type].members)
        alphabet += symbol.name + (symbol.type == noType ? "" : program.types[symbol.type].name) +=
            ' ';
    CHECK(alphabet == "writechar writeintinteger writerealreal writestrstring writeln readchar "
                      "readintinteger readrealreal eofboolean seekeofboolean clockinteger ");
}

TEST_CASE("The last parameter lies lowest, and nested procedures lie apart") {
    const Program program = compile("agent main;"
                                    "  agent inner(a: integer; b: real; c: char); var d: char;"
                                    "  begin d := c; main end;"
                                    "begin inner(1, 0.0, 'x') end;");
    CHECK(codeText(program) == "agent 0 0 4; constant 1; constant_real 0 0; constant 120; "
                               "activate 12; end; "
                               "agent 4 1 2; address 16; variable 0; assign; activate -92; end");
    CHECK(program.initialAgent == 0);
    CHECK(program.agentAt(52).name == "main");
    std::vector<std::uint32_t> offsets;
    for (const Member& variable : program.agentAt(56).variables)
        offsets.push_back(variable.offset);
    CHECK(offsets == std::vector<std::uint32_t>{12, 4, 0, 16});
}

TEST_CASE("Scope") {
    CHECK(codeText(compile("const true = 7; agent Main; const MAXINT = True; var succ: INTEGER;"
                           "BEGIN Succ := maxint END.")) ==
          "agent 0 1 2; address 0; constant 7; assign; end");
    // An outer variable is not visible, and so hides nothing.
    CHECK_THAT(codeText(compile("agent a(console: system); agent b; begin console!writeln end;"
                                "begin end.")),
               Catch::EndsWith("constant 1; output 4 0; end"));
}

TEST_CASE("Each operation has the line of its own token") {
    const Program program = compile(withVariables("i :=\n a\n [j]\n div\n 2;\n"
                                                  "poll\n p\n ?eos ->\n end"));
    std::vector<std::uint32_t> lines;
    for (const Instruction& step : instructionsOf(program))
        lines.push_back(program.lineAt(step.address()).line);
    CHECK(lines == std::vector<std::uint32_t>{4, 6, 7, 8, 8, 7, 10, 9, 6, 12, 13, 13, 13, 11, 15});
}

TEST_CASE("A port is recorded as the source spells it") {
    const Program program = compile("type t = [s]; r = array [1..2] of t;"
                                    "agent a; var Ring: r; begin +Ring[1 +\n   1] end.");
    REQUIRE(program.portAt(60) != nullptr);
    CHECK(program.portAt(60)->text == "Ring[1 + 1]");
    CHECK(program.types[program.portAt(60)->type].name == "t");
    CHECK(program.portAt(16) == nullptr);
}

TEST_CASE("A listing interleaves the source, if it has it") {
    Compilation compilation = compileText("agent a;\nbegin\n  console!writeln end.", "a.joyce");
    CHECK(listing(compilation) == "a.joyce:1: agent a;\n"
                                  "       0  agent 0 0 1                      ; a\n"
                                  "a.joyce:3: console!writeln end.\n"
                                  "      16  constant 1\n"
                                  "      24  output 4 0                       ; console!writeln\n"
                                  "      36  end\n");
    compilation.sources.clear();
    CHECK_THAT(listing(compilation), Catch::Contains("\na.joyce:3:\n      16  constant 1\n"));
}
