// Every command of the monitor, with an answer that follows from the program's text.
#include "tests/monitor/conversation.hpp"

namespace multimax::testing {
namespace {

struct Exchange {
    std::string line;
    std::string answer; // a part of it; empty if there must be none
};

// For squares() on one processor, where an agent runs until it has to wait.
const std::vector<Exchange> joyceDialogue = {
    {"start", "test.joyce:9: agent 1 (main), running on CPU 0"},
    {"step", "10      io?readint(n);"},
    {"next", "test.joyce:11: agent 1"},
    {"print n", "n = 3\n"},
    {"reverse-step", "test.joyce:10: agent 1"},
    {"print n", "n = 0\n"},
    {"break square", "Breakpoint 1 at test.joyce:4\n"},
    {"continue", "test.joyce:4: agent 2 (square), running on CPU 0"},
    {"frame", "4       out!int(n * n)\n"},
    {"list 3,4", "   3    begin\n=> 4      out!int(n * n)\n"},
    {"info locals", "n: integer = 3\nout: stream = channel 1 (c, test.joyce:9)\n"},
    {"whatis out", "out: stream = [int(integer)]\n"},
    {"backtrace", "#1  activated by agent 1 (main) at test.joyce:13; waiting on channel 1\n"},
    {"info agents", "  1 main: waiting on channel 1 at test.joyce:14\n*   2 square: running"},
    {"info threads", "*   2 square: running on CPU 0 at test.joyce:4\n"},
    {"info channels", "  waiting to input int: 1 (main)\n"},
    {"info queues", "ready queue 0: length 1; running: 2 (square); ready: none\n"},
    {"info cpus", "running agent 2 (square) at test.joyce:4\n"},
    {"info locks", "No lock is held.\n"},
    {"pcode", "; out!int\n"},
    {"stepp 3", "multiply\n"}, // after the port and two of n
    {"reverse-stepp", "variable 4\n"},
    {"agent 1", "test.joyce:14: agent 1 (main), waiting on channel 1\n"},
    {"thread 2", "test.joyce:4: agent 2 (square)"},
    {"stepc", "Agent 2 (square) sends int(9) to agent 1 (main) on channel 1.\n"},
    {"info locks", "channel `c`, test.joyce:9: lock>: held by CPU 0\n"},
    {"disable 1", ""},
    {"stepc", "Agent 3 (square) sends int(16)"},
    {"reverse-stepc", "Agent 2 (square) sends int(9)"},
    {"info breakpoints", "1   line     test.joyce:4, disabled; stops: 1\n"},
    {"enable 1", ""},
    {"condition 1 n = 12", ""},
    {"continue", "agent 4 (square)"},
    {"info output", "9\n25\n"},
    {"delete 1", ""},
    {"info breakpoints", "There are no breakpoints"},
    {"tbreak 16", "Temporary breakpoint 2 at test.joyce:16\n"},
    {"display n + 1", "n + 1 = 13\n"},
    {"reverse-continue", "io!writeln;\nn + 1 = 5\n"},
    {"undisplay n + 1", ""},
    {"undisplay n + 1", "error: 'n + 1' is not on display"},
    {"watch sum", "Watchpoint 3 on sum of agent 1\n"},
    {"continue", "sum was 25, now 169\n"},
    {"advance 19", "test.joyce:19: agent 1"},
    {"run", "sum was 0, now 9\n"},
    {"back", "test.joyce:15: agent 1"},
    {"goto 100us", "[100.00 us]"},
    {"back 40us", "[60.00 us]"},
    {"info time", "It is 60.00 us from the program's start"},
    {"info statistics", "0.060 ms in the program"},
};

constexpr const char* countdown = R"(
        .text
start:  movqd   5, r1
again:  movd    r1, total
stored: movd    r1, other
call:   bsr     double
back:   acbd    -1, r1, again
rest:   br      rest
double: movd    r1, r2
add:    addd    r2, r2
        ret     0
        .data
        .balign 16
total:  .long   0
other:  .long   0
word:   .asciz  "odd"
)";

const std::vector<Exchange> assemblyDialogue = {
    {"starti", "<start>: movqd"},
    {"stepi 3", "<call>: bsr"},
    {"nexti", "<back>: acbd"},
    {"info registers r2", "$r2 = 10\n"},
    {"info registers", "r1   0x00000005           5\n"},
    {"reverse-stepi 2", "<add>: addd"},
    {"disassemble double", "<double>:"},
    {"x/2d total", "<total>:  5  5\n"},
    {"x/s word", "<word>: \"odd\"\n"},
    {"advance again", "<again>: movd"}, // from here on the code is in the cache
    {"stepb", "<total> in"},
    {"stepb", "<other> in"},
    {"reverse-stepb", "<total> in"},
    {"info cache other", "  0x00000004  at"},
    {"set total = 7", "total = 7\n"},
    {"info symbols tot", "  total\n"},
    {"cpu 1", "CPU 1 has no process\n"},
    {"info cpus", "with no process: 1\n"},
    {"help stepb", "stepb [N]\nTo the next bus transaction of any CPU.\nAn instruction"},
    {"quit", ""},
};

void hold(Conversation& ask, const std::vector<Exchange>& dialogue) {
    for (const auto& [line, answer] : dialogue) {
        INFO(line);
        if (answer.empty())
            CHECK(ask(line).empty());
        else
            CHECK_THAT(ask(line), Contains(answer));
    }
}

TEST_CASE("the commands give a Joyce program's facts") {
    Conversation ask(squares(), reading(squaresInput, on(1)));
    hold(ask, joyceDialogue);
    CHECK(!ask.finished());
}

TEST_CASE("the commands give an assembly program's facts") {
    const lab::GuestProgram program = assembled(countdown);
    Conversation ask(program, on(1, {"machine.cpus=2"}));
    hold(ask, assemblyDialogue);
    CHECK(ask.finished());
}

TEST_CASE("no command is left out of the dialogues") {
    std::vector<Exchange> all = joyceDialogue;
    all.insert(all.end(), assemblyDialogue.begin(), assemblyDialogue.end());
    REQUIRE(!lab::Monitor::commandNames().empty());
    for (const std::string_view name : lab::Monitor::commandNames()) {
        INFO(name);
        CHECK(std::ranges::any_of(all, [&](const Exchange& each) {
            return each.line.starts_with(name) &&
                   (each.line + ' ').find_first_of(" /", name.size()) == name.size();
        }));
    }
}

} // namespace
} // namespace multimax::testing
