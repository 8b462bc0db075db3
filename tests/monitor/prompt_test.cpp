// The prompt that `debug` and `boot` share, on a terminal.
#include "tests/running.hpp"
#include "tests/scripts.hpp"
#include "tests/terminal.hpp"

namespace multimax::testing {
namespace {

const std::string debugBusy = std::string("multimax debug busy.joyce --stats s") + smallMachine;

void typeAtPrompt(Terminal& terminal, const std::string& text) {
    terminal.await("(multimax) ");
    terminal.type(text);
    terminal.await(text);
}

TEST_CASE("the prompt edits and recalls lines, and Ctrl-C interrupts a run") {
    const Shell shell;
    shell.write("busy.joyce", busyProgram);
    Terminal terminal(shell, "exec " + debugBusy);
    typeAtPrompt(terminal, "rint 6 * 7");
    terminal.type("\1p\r");
    terminal.await("6 * 7 = 42");
    terminal.await("(multimax) ");
    terminal.type("\20\5"
                  "0\r");
    terminal.await("6 * 70 = 420");
    typeAtPrompt(terminal, "continue");
    terminal.type("\r");
    terminal.await("looping");
    terminal.type("\3");
    terminal.await("Interrupted.");
    terminal.await("(multimax) ");
    terminal.type("\4");
    CHECK(terminal.finish().status == 0);
}

TEST_CASE("Ctrl-C in a line that wraps leaves a clean prompt below it") {
    const Shell shell;
    shell.write("busy.joyce", busyProgram);
    Terminal terminal(shell, "exec " + debugBusy);
    typeAtPrompt(terminal, "#");
    terminal.type(std::string(Terminal::columns * 2, 'a') + "z\1");
    terminal.await("z");
    terminal.await("\033[");
    terminal.type("\3");
    typeAtPrompt(terminal, "quit");
    const std::vector<std::string> rows = terminal.rows();
    CHECK(rows.back() == "(multimax) quit");
    CHECK(rows.at(rows.size() - 2) == std::string(12, 'a') + "z");
}

TEST_CASE("a signal at the prompt leaves the terminal as it was found") {
    const Shell shell;
    shell.write("busy.joyce", busyProgram);
    // Unlike bash, dash does not mend the terminal after a job.
    Terminal terminal(shell, "PS1='sh> ' exec $(command -v dash || echo sh) -i");
    terminal.await("sh> ");
    terminal.type(debugBusy + "\n");
    typeAtPrompt(terminal, "print 6");
    REQUIRE(!terminal.isCooked());
    const auto checkStatus = [&](const std::string& status) {
        terminal.await("sh> ");
        CHECK(terminal.isCooked());
        terminal.type("echo status $?\n");
        terminal.await("status " + status);
    };
    SECTION("Ctrl-Z, and fg goes on with the line") {
        for (const char* resume : {"fg\n", "bg; wait; fg\n"}) {
            terminal.type("\32");
            checkStatus(std::to_string(128 + SIGTSTP));
            terminal.type(resume);
            terminal.await("(multimax) print 6");
            CHECK(!terminal.isCooked());
        }
        terminal.type(" * 7\r");
        terminal.await("6 * 7 = 42");
    }
    SECTION("Ctrl-\\") {
        terminal.type("\34");
        checkStatus(std::to_string(128 + SIGQUIT));
    }
    SECTION("SIGTERM") {
        terminal.signal(SIGTERM);
        checkStatus("130");
        CHECK(shell.json("s")["outcome"] == "interrupted");
    }
}

TEST_CASE("the counters are written when the terminal goes away") {
    const Shell shell;
    shell.write("busy.joyce", busyProgram);
    Terminal terminal(shell, "exec " + debugBusy);
    typeAtPrompt(terminal, "continue");
    if (GENERATE(true, false)) {
        terminal.type("\r");
        terminal.await("looping");
    }
    terminal.hangUp();
    terminal.finish();
    CHECK(shell.json("s")["outcome"] == "interrupted");
}

} // namespace
} // namespace multimax::testing
