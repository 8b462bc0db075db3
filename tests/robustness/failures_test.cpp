// What a user is told when a run goes wrong, and the input and sizes that must not make it.
#include "tests/running.hpp"
#include "tests/scratch_folder.hpp"

namespace multimax::testing {
namespace {

using namespace std::string_literals;

RunResult runStatements(const std::string& statements, const std::string& input = "") {
    return runJoyce(R"(
        type colour = (red, green, blue); row = array ['a'..'c'] of integer;
          grid = array [red..green] of row; cell = record x: real; g: grid end;
          cells = array [-1..3] of cell; link = [go, v(integer)]; links = array [1..2] of link;
        agent main(io: system);
        var i: integer; x: real; b: boolean; k: colour; c: cells; p: links;
        begin )" + statements +
                        " end;",
                    reading(input));
}

const std::string echoIntegers =
    "io?seekeof(b); while not b do begin io?readint(i); io!writeint(i); io!write(' ');"
    "io?seekeof(b) end";

std::string utf16(std::string_view ascii, bool bigEndian) {
    std::string bytes = bigEndian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char character : ascii)
        bytes += bigEndian ? std::string{0, character} : std::string{character, 0};
    return bytes;
}

const std::string signalType = "type link = [a, b];\n";

} // namespace

TEST_CASE("A failure gives the names and values involved") {
    for (const auto& [statement, detail] : std::vector<std::pair<std::string, std::string>>{
             {"c[2].g[green, 'z'] := 1",
              "there is no c[2].g[green]['z']: the indices of c[2].g[green] are 'a'..'c'"},
             {"i := 5 + 2 * c[-1].g[blue, 'a']",
              "there is no c[-1].g[blue]: the indices of c[-1].g are red..green"},
             {"i := c[0].g[red, 10C]", "there is no c[0].g[red][10C]"},
             {"c[-2].x := 1.0", "there is no c[-2]: the indices of c are -1..3"},
             {"k := colour(7)", "there is no colour(7): the values of colour are red..blue"},
             {"i := 1 + 17 div i", "the operation is 17 div 0"},
             {"if i = 0 then io!writeint((-17) mod i)", "the operation is -17 mod 0"},
             {"x := 7.0 + 2.5 / x", "the operation is 2.5 / 0.0"},
             {"x := 1e300 * 1e200", "the operation is 1e+300 * 1e+200"},
             {"x := -1e308 - 1.5e308", "the operation is -1e+308 - 1.5e+308"},
             {"i := integer(2147483647.5)", "the operation is integer(2147483647.5)"},
             {"p[1]!v(3)", "p[1]!v, and p[1] is nil"},
             {"poll p[2]?go -> end", "p[2]?go, and p[2] is nil"},
             {"io!readint(i)", "the command is io!readint"}}) {
        const RunResult result = runStatements(statement);
        CHECK(result.outcome == Outcome::Failure);
        CHECK_THAT(result.report, Contains(detail));
    }
}

TEST_CASE("Bad input is quoted") {
    for (const auto& [input, detail] : std::vector<std::pair<std::string, std::string>>{
             {"1 2 abc def", "has \"abc\"\n"},
             {"1\n-x\r\n", "has \"-x\"\n"},
             {"99999999999", "has \"99999999999\"\n"},
             {"1,2", "has \",2\"; only white space separates"},
             {"1.5", "has \".5\"; readint stops"},
             {"1\0"s + "2", "needs a byte-order mark"},
             {"\x1B[2J", "has \"\\x1B[2J\"\n"},
             {std::string(500, '7'), "has \"" + std::string(40, '7') + "...\"\n"},
             {"\xFF\xFE"s + "12", "has \"?\"\n"}})
        CHECK_THAT(runStatements(echoIntegers, input).report, Contains(detail));
    CHECK_THAT(runStatements("io?readreal(x)", "1e999\n").report, Contains("has \"1e999\""));
}

TEST_CASE("Numbers are read from UTF-16, and up to a final Ctrl-Z") {
    const std::string text = "12\r\n-3" + std::string(1500, ' ') + "456\r\n7\x1A";
    for (const std::string& input : {text, text + "\r\n", utf16(text, false), utf16(text, true)})
        CHECK(outputOf(runStatements(echoIntegers, input)) == "12 -3 456 7 ");
    CHECK(outputOf(runStatements(echoIntegers, utf16("", false))).empty());
    CHECK(outputOf(runStatements("io?readreal(x); io!writereal(x)", utf16("\n2.5e1", false))) ==
          "25");
}

TEST_CASE("A failure in the library leads back to the user's line") {
    const RunResult result = runJoyce("type stream = [int(integer), eos];\n"
                                      "agent main; use generate, print; var c: stream; begin +c;\n"
                                      "generate(c, maxint, 1, 2);\nprint(c) end;");
    CHECK_THAT(result.errors, StartsWith("<library>/generate.joyce:"));
    CHECK_THAT(result.report, StartsWith("  in agent generate, activated at test.joyce:3\n"));
}

TEST_CASE("A full stack says how much of it is dead") {
    // Each holder outlives the large agent below it, and the first is still alive at the end.
    const RunResult result = runJoyce(signalType + R"(big = array [1..1000] of integer;
        agent large(c: link); var x: big; begin c?a end;
        agent holder(c: link); begin c?b end;
        agent main; var c: link; begin +c; while true do begin large(c); holder(c); c!a end end;)",
                                      on(1, {"kernel.stack_kbytes=400"}));
    CHECK_THAT(result.report,
               Catch::Matches(R"([^]*\(9\d%\) are dead records[^]*memory.mbytes[^]*)"));
}

TEST_CASE("A server that polls after its clients have ended is a deadlock") {
    const RunResult result = runJoyce(signalType + R"(agent client(c: link); begin c!a end;
        agent main; var c: link; begin +c; client(c); client(c);
          while true do poll c?a -> console!write('.') end end;)",
                                      on(GENERATE(1, 3)));
    CHECK(result.output == "..");
    CHECK_THAT(result.report, Contains("test.joyce:4: agent main is polling in vain"));
}

TEST_CASE("Thousands of stuck agents take a few lines", "[heavy]") {
    const RunResult result = runJoyce(signalType + R"(agent waiter(c: link); begin c?a end;
        agent poller(c: link); begin poll c!b -> end end;
        agent main; var c: link; i: integer; begin
          while i < 3000 do begin +c; waiter(c); i := i + 1 end; poller(c); poller(c) end;)",
                                      on(4));
    CHECK(result.report ==
          "deadlock: 3002 agents are left, and none can go on\n"
          "test.joyce:2: 3000 agents waiter are waiting to input a from c (channel c created at "
          "test.joyce:5)\n"
          "test.joyce:3: 2 agents poller are polling in vain\n"
          "    to output b to c (channel c created at test.joyce:5)\n");
}

TEST_CASE("Files that use each other over and over are refused in a few lines") {
    const ScratchFolder folder;
    const std::string padding(20'000, ' ');
    for (int n = 0; n < 30; ++n)
        folder.write(fmt::format("f{}.joyce", n),
                     fmt::format("agent a; use f{0}; begin end; agent b; use f{0}; begin end;{1}",
                                 n + 1, padding));
    folder.write("f30.joyce", "");
    CHECK_THROWS_WITH(lab::loadProgram(folder.path("f0.joyce")),
                      Contains("over the limit") && Catch::Matches(R"((.*\n){4,12})"));
}

TEST_CASE("A settings file with a key of thousands of parts is refused") {
    const ScratchFolder folder;
    const int parts = GENERATE(3900, 32'000);
    std::string key;
    for (int n = 0; n < parts; ++n)
        key += "a.";
    CHECK_THROWS_AS(lab::Settings().load(folder.write("deep.toml", key + "a = 1")), InputError);
}

TEST_CASE("100,000 agents live at once", "[heavy]") {
    const RunResult result = runJoyce(signalType + R"(agent waiter(c: link); begin c?a end;
        agent main; var c: link; i: integer; begin +c;
          while i < 100000 do begin waiter(c); i := i + 1 end;
          while i > 0 do begin c!a; i := i - 1 end end;)",
                                      on(2, {"memory.mbytes=16"}));
    CHECK(result.outcome == Outcome::Done);
    CHECK(result.statistics.joyce.communications == 100'000);
}

} // namespace multimax::testing
