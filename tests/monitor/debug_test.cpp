// `multimax debug` itself, with a script.
#include "tests/running.hpp"
#include "tests/scripts.hpp"

namespace multimax::testing {
namespace {

const std::string debugHello = std::string("debug example:hello") + smallMachine;

TEST_CASE("debug runs a script past its mistakes, and writes the output and the counters") {
    const Shell shell;
    shell.write(
        "twice.joyce",
        "agent a(io: system); var n: integer;\nbegin io?readint(n);\nio!writeint(2 * n) end.");
    shell.write("in", "21");
    const Finished result = shell.multimax(
        std::string("debug twice.joyce --input in --output out --stats s") + smallMachine,
        "break 3\nrun\nnonsense\nprint n\nc\nquit\nprint 5 + 5\n");
    CHECK(result.status == 0);
    CHECK_THAT(result.out, Contains("n = 21\n") && Contains("has ended") && !Contains("5 + 5"));
    CHECK_THAT(result.err, StartsWith("error: there is no command 'nonsense'"));
    CHECK(shell.read("out") == "42");
    CHECK(shell.json("s")["outcome"] == "done");
}

TEST_CASE("debug reads a script however it was saved, or says why not") {
    const Shell shell;
    shell.write("a.s", "start: br start\n");
    const std::string command = std::string("debug a.s") + smallMachine;
    for (const std::string& script :
         savedForms("# caf\xE9\ngoto 1us\ngoto +2\xB5s\nprint 6 * 7\n")) {
        const Finished result = shell.multimax(command, script);
        CHECK(result.err.empty());
        CHECK_THAT(result.out, Contains("[3.00 us]") && !Contains("[5.00 us]") &&
                                   Catch::EndsWith("6 * 7 = 42\n"));
    }
    const Finished utf32 = shell.multimax(command, std::string("c\0\0\0\n\0\0\0", 8));
    CHECK(utf32.status == 2);
    CHECK_THAT(utf32.err, Contains("UTF-32"));
    CHECK_THAT(shell.multimax(command + "< .").err, Contains("cannot read the script"));
}

TEST_CASE("a signal ends a scripted debug with its counters written") {
    const Shell shell;
    shell.write("busy.joyce", busyProgram);
    const std::string signal = GENERATE("INT", "TERM");
    const bool running = GENERATE(true, false);
    const Finished result = signalled(
        shell, std::string("debug busy.joyce --stats s") + smallMachine,
        running ? "continue\nprint 5 + 5\n" : "print 1\n", running ? "looping" : "1 = 1", signal);
    CHECK(result.status == 130);
    CHECK_THAT(result.out, !Contains("5 + 5"));
    CHECK(shell.json("s")["outcome"] == "interrupted");
}

TEST_CASE("debug ends with status 2 when output is being lost") {
    const Shell shell;
    shell.write("yes.joyce", "agent a; begin while true do console!writeln end.");
    const auto checkLost = [](const Finished& result, const std::string& cause) {
        CHECK(result.status == 2);
        CHECK_THAT(result.err, Contains("multimax: cannot write " + cause));
        CHECK_THAT(result.out, !Contains("5 + 5"));
    };
    checkLost(shell.multimax(debugHello + ">&-", "c\n"), "standard output");
    for (const char* script : {"continue", "help"}) {
        const Finished piped = shell.script(
            fmt::format("(yes {} | multimax debug yes.joyce {}; echo $? >status) | head -3", script,
                        smallMachine));
        checkLost({std::stoi(shell.read("status")), "", piped.err}, "standard output: Broken pipe");
    }
    if (!std::filesystem::exists("/dev/full"))
        return;
    checkLost(shell.multimax(debugHello + ">/dev/full", "c\n"), "standard output: No space");
    checkLost(shell.multimax(debugHello + "--output /dev/full --stats s", "c\nprint 5 + 5\n"),
              "/dev/full: No space");
    CHECK(shell.has("s"));
}

} // namespace
} // namespace multimax::testing
