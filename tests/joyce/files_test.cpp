// Encodings, `use`, the library and the examples.
#include "tests/catch.hpp"
#include "tests/joyce/compiling.hpp"
#include "tests/scratch_folder.hpp"

#include <fmt/core.h>

using namespace multimax;
using namespace multimax::joyce;
using namespace multimax::joyce::testing;
using Catch::Contains;
using multimax::testing::ScratchFolder;

namespace {

using Names = std::vector<std::string>;

const char* const streamType = "type stream = [int(integer), eos];\n";

std::string usingProgram(const std::string& names) {
    return fmt::format("{}use {};\nagent main; begin end.", streamType, names);
}

std::string emptyAgent(const std::string& name) {
    return fmt::format("agent {}; begin end;", name);
}

} // namespace

TEST_CASE("Typeset text stands for its ASCII form") {
    const char* typeset = "poll p?eos\u00A0& (i ≤ −1) or (i ≥ j) → c := ‘a’ |"
                          "p!eos & x ≠ 1e−3 −> w := “it”; c := ‘’’’ end";
    const char* plain = "poll p?eos & (i <= -1) or (i >= j) -> c := 'a' |"
                        "p!eos & x <> 1e-3 -> w := \"it\"; c := '''' end";
    CHECK(compile(withVariables(typeset)) == compile(withVariables(plain)));
    CHECK_THAT(codeText(compile(withVariables("w := \"”\""))),
               Contains("constant_structured 4 3 226 128 157;"));
}

TEST_CASE("Comments nest and hold anything") {
    CHECK(compile("{ a { b ' } (* é } (* { (* *) \" *) agent a; begin end.").code ==
          compile("agent a; begin end.").code);
}

TEST_CASE("The encoding and line ends make no difference") {
    const Program plain = compile("agent a;\nbegin\nconsole!writestr(\"é\") end.\n");
    const std::string latin1 = "agent a;\r\nbegin\rconsole!writestr(\"\xE9\") end.\r\n\x1A";
    std::string utf16 = "\xFF\xFE";
    for (const char byte : latin1)
        utf16 += {byte, '\0'};
    CHECK(compile(latin1) == plain);
    CHECK(compile(utf16) == plain);
    CHECK_THAT(reportOf(utf16.substr(2)), Contains("byte-order mark"));
}

TEST_CASE("Columns count characters") {
    CHECK(errorsOf("{ é→ } ?").at(0).column == 8);
}

TEST_CASE("`use` looks beside its file, then in each folder, then in the library") {
    const ScratchFolder scratch;
    const std::string main = scratch.write("my é/main.joyce", usingProgram("A, b, copy, Print"));
    const std::string a = scratch.write("my é/a.JOYCE", emptyAgent("a"));
    const std::string b = scratch.write("one/b.joyce", "use c;");
    const std::string c = scratch.write("one/c.joyce", emptyAgent("c"));
    const std::string copy = scratch.write("two/copy.joyce", emptyAgent("copy"));
    for (const char* hidden : {"one/a.joyce", "two/b.joyce", "my é/c.joyce"})
        scratch.write(hidden, "not Joyce");

    const Compilation compilation = compileFile(main, {scratch.path("one"), scratch.path("two")});
    CHECK(compilation.program.files == Names{main, a, b, c, copy, "<library>/print.joyce"});
    CHECK(compilation.sources.at(2) == "use c;");
    CHECK(compilation.program.lineAt(compilation.program.agents.at(1).address).file == 3);
}

TEST_CASE("A program may have the name of the library file that it uses") {
    const ScratchFolder scratch;
    CHECK(compileFile(scratch.write("sort.joyce", usingProgram("sort"))).program.files.back() ==
          "<library>/sort.joyce");
}

TEST_CASE("A used file is compiled anew in each scope") {
    const Program program =
        compile(std::string(streamType) + "agent a; use copy; begin end;"
                                          "agent b; type stream = [eos, int(integer)]; use copy;"
                                          "begin end;");
    CHECK(program.files.size() == 2);
    CHECK_THAT(codeText(program), Contains("output 0 1") && Contains("output 1 1"));
    CHECK_THAT(reportOf(usingProgram("copy, copy")), Contains("defined twice"));
}

TEST_CASE("An error in a used file comes with the chain of uses") {
    const ScratchFolder scratch;
    const std::string a = scratch.write("a.joyce", "\n\nuse b;");
    const std::string b = scratch.write("b.joyce", "agent b; begin\n  nothing end;");
    const auto errors = errorsOf(usingProgram("a"), scratch.path("main.joyce"));
    REQUIRE(errors.size() == 1);
    CHECK(errors[0].file == b);
    CHECK(errors[0].line == 2);
    CHECK(errors[0].sourceLine == "  nothing end;");
    CHECK(errors[0].notes == Names{"in the file used at " + a + ":3",
                                   "in the file used at " + scratch.path("main.joyce") + ":2"});
}

TEST_CASE("A `use` that cannot be followed is a compile error") {
    const ScratchFolder scratch;
    const auto report = [&](const char* name) {
        return reportOf(usingProgram(name), scratch.path("main.joyce"));
    };
    scratch.write("self.joyce", "use self;");
    scratch.write("ping.joyce", "use pong;");
    scratch.write("pong.joyce", "use ping;");
    for (int i = 0; i < 40; ++i) {
        scratch.write(fmt::format("deep{}.joyce", i), fmt::format("use deep{};", i + 1));
        scratch.write(fmt::format("wide{}.joyce", i),
                      i < 30 ? fmt::format("use wide{0}, wide{0};{1:1000}", i + 1, "") : "");
    }
    CHECK_THAT(report("seive"), Contains("cannot find seive.joyce") && Contains("'sieve'"));
    CHECK_THAT(report("self"), Contains("cycle"));
    CHECK_THAT(report("ping"), Contains("cycle") && Contains("pong.joyce uses"));
    CHECK_THAT(report("deep0"), Contains("limit of 32"));
    CHECK_THAT(report("wide0"), Contains("limit of 4194304 bytes"));
    CHECK_THROWS_AS(compileFile(scratch.path("absent.joyce")), InputError);
}

TEST_CASE("The library has the 1987 paper's headings, and needs few names") {
    CHECK(reportOf("const true = 0; false = 1; boolean = 2; state = 3; item = 4; ended = 5;"
                   "type stream = [int(integer), eos];"
                   "agent main(console: system);"
                   "use generate, copy, merge, suppress, sort, sieve, print; var s: stream;"
                   "begin generate(s, 1, 2, 3); copy(s, s); merge(s, s, s); suppress(s, s);"
                   "sort(s, s); sieve(s, s); print(s) end.")
              .empty());
    const auto errors = errorsOf("use generate, sort, print; agent main; begin end.");
    REQUIRE(errors.size() == 1);
    CHECK_THAT(render(errors[0]), Contains("stream = [int(integer), eos]"));
}

TEST_CASE("Every example compiles and has its expected output") {
    int examples = 0;
    for (const auto& entry : std::filesystem::directory_iterator(SOURCE_DIR "/examples")) {
        if (entry.path().extension() != ".joyce")
            continue;
        INFO(entry.path());
        CHECK_NOTHROW(verify(compileFile(entry.path()).program));
        CHECK(std::filesystem::exists(
            fmt::format("{}/tests/lab/expected/{}.txt", SOURCE_DIR, entry.path().stem().string())));
        ++examples;
    }
    CHECK(examples > 0);
}
