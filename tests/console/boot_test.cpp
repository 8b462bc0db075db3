// `multimax boot` itself, with a script or on a terminal.
#include "tests/running.hpp"
#include "tests/scripts.hpp"
#include "tests/terminal.hpp"

namespace multimax::testing {
namespace {

const std::string bootSmall = "boot --set machine.cpus=2 --set memory.mbytes=8 ";

Finished bootWith(const std::string& script, const std::string& options = "") {
    const Shell shell;
    shell.write("script", script);
    shell.write("reader.joyce", "agent a(io: system); var n: integer; begin io?readint(n) end;");
    Finished result = shell.multimax(bootSmall + options + " <script");
    CHECK(shell.read("script") == script);
    return result;
}

} // namespace

TEST_CASE("A script may have any line ends, and no job consumes it") {
    const Finished result =
        bootWith("\xEF\xBB\xBFps\r\njoyce reader.joyce\rhelp > script\njoyce example:hello");
    CHECK(result.status == 0);
    CHECK_THAT(result.out, Contains("shim% ps\n JOB") && Contains("would overwrite") &&
                               Catch::EndsWith("on the Multimax!\nThe machine has halted.\n"));
}

TEST_CASE("A script may have any encoding") {
    for (const std::string& script : savedForms("\n\nsleep 0 # caf\xE9\nhalt\n"))
        CHECK_THAT(
            bootWith(script).out,
            Catch::EndsWith(
                "\n\nshim% \nshim% \nshim% sleep 0 # café\nshim% halt\nThe machine has halted.\n"));
}

TEST_CASE("A script's status is that of its last command") {
    CHECK(bootWith("").status == 0);
    CHECK(bootWith("nonsense\nhalt\nps\n").status == 2);
    CHECK(bootWith("joyce reader.joyce &\nwait\n").status == 3);
    CHECK(bootWith("sleep 2\nps\n", "--max-time 1").status == 5);
}

TEST_CASE("Output that cannot be written gives status 2 and the cause") {
    CHECK(bootWith("ps\n", ">&-").status == 2);
    if (!std::filesystem::exists("/dev/full"))
        return;
    for (const Finished& result : {bootWith("ps\n", ">/dev/full"), bootWith("ps > /dev/full\n"),
                                   bootWith("joyce example:hello > /dev/full\n")}) {
        CHECK(result.status == 2);
        CHECK_THAT(result.out + result.err, Contains("No space left"));
    }
}

TEST_CASE("A signal ends a script, and no other command starts") {
    const Shell shell;
    shell.write("busy.joyce", busyProgram);
    const std::string signal = GENERATE("INT", "TERM");
    const bool running = GENERATE(true, false);
    const Finished result =
        signalled(shell, bootSmall, running ? "joyce busy.joyce; ps > same\nps > next\n" : "ps\n",
                  running ? "looping" : "JOB", signal);
    CHECK(result.status == 130);
    CHECK_THAT(result.out, Catch::EndsWith("The machine has halted.\n"));
    CHECK(!shell.has("same"));
    CHECK(!shell.has("next"));
}

TEST_CASE("On a terminal, Ctrl-C stops only the job, and SIGTERM halts") {
    const Shell shell;
    shell.write("busy.joyce", busyProgram);
    Terminal terminal(shell, "exec multimax " + bootSmall);
    terminal.await("shim% ");
    terminal.type("joyce busy.joyce\r");
    terminal.await("looping");
    terminal.type("\3");
    terminal.await("interrupted");
    terminal.await("shim% ");
    terminal.signal(SIGTERM);
    terminal.await("The machine has halted.");
    CHECK(terminal.finish().status == 130);
}

} // namespace multimax::testing
