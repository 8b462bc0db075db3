// An assembly program by its source lines. The numbers are those of forking()'s text.
#include "lab/monitor/program_view.hpp"
#include "support/coff.hpp"
#include "tests/monitor/conversation.hpp"

namespace multimax::testing {
namespace {

std::uint32_t lineOn(const lab::Debugger& debugger, unsigned cpu) {
    return cpusOf(debugger).at(cpu).line.value().line;
}

TEST_CASE("an assembly program steps by line on one CPU, forwards and backwards") {
    lab::Debugger debugger(forking(), reading("", on(2)));
    const lab::Goal line{lab::Goal::Unit::Line, 1}; // the first process takes the last CPU
    CHECK(lineOn(debugger, 1) == 4);
    for (const unsigned expected : {5, 6, 7, 8, 9}) {
        debugger.forward(line);
        CHECK(lineOn(debugger, 1) == expected);
    }
    for (const unsigned expected : {8, 7, 6, 5, 4}) {
        debugger.backward(line);
        CHECK(lineOn(debugger, 1) == expected);
    }
}

TEST_CASE("a breakpoint on an assembly line stops each process once, even a new one") {
    lab::Debugger debugger(forking(), reading("", on(2)));
    CHECK(debugger.breakAtLine(0, 1).line == 4);
    debugger.breakAtLine(0, 6);
    debugger.breakAtLine(0, 17);
    std::map<std::pair<unsigned, std::uint32_t>, unsigned> stops; // by CPU and line
    for (lab::DebugStop stop; !(stop = debugger.forward()).hits.empty();)
        ++stops[{stop.cpu.value(), lineOn(debugger, stop.cpu.value())}];
    CHECK(stops == decltype(stops){{{1, 4}, 1}, {{1, 6}, 1}, {{0, 6}, 1}, {{0, 17}, 50}});
    CHECK_THROWS_WITH(debugger.breakAtLine(0, 19), Contains("no code at or after line 19"));
}

TEST_CASE("operands are shown by name, but not a number that equals a label by chance") {
    const lab::GuestProgram program = assembled(R"(
start:  movd    $word, r0
        movd    0x1000, r1
        addd    word, @word
        br      start
        .data
        .long   0
word:   .long   0
)");
    const lab::Debugger debugger(program, on(1));
    std::uint32_t address = debugger.executable().entry;
    REQUIRE(address == 0x1000);
    for (const char* text : {"movd $word,r0", "movd 4096,r1", "addd word,@word", "br start"}) {
        const lab::CodeLine line = instructionAt(debugger, 0, address).value();
        CHECK(line.text == text);
        address += line.length;
    }
}

TEST_CASE("the commands break, list and step by an assembly program's lines") {
    Conversation ask(forking(), reading("", on(2)));
    CHECK(ask("tbreak test:13") == "Temporary breakpoint 1 at test.s:13\n");
    CHECK_THAT(ask("run"), Contains("\ntest.s:13: child:  movd    50, r3\n"));
    CHECK_THAT(ask("step 2"), Contains("test.s:17: bump:"));
    CHECK_THAT(ask("back"), Contains("test.s:14: again:"));
    CHECK_THAT(ask("next"), Contains("test.s:15: bumped:"));
    CHECK_THAT(ask("next 2"), Contains("test.s:15: bumped:"));
    CHECK(ask("print *total") == "*total = 2\n");
    CHECK(ask("list 14,15") == "   14   again:  bsr     bump\n"
                               "=> 15   bumped: acbd    -1, r3, again    <- CPU 0\n");
    CHECK_THAT(ask("info cpus"), Contains("running at test.s:15: bumped: acbd"));
    CHECK_THAT(ask("list bump"), Contains("   17   bump:"));
    CHECK_THAT(ask("list bump,+2"), Contains("<bump>:"));
    CHECK(ask("list 99") == "error: test.s has only 22 lines");
}

TEST_CASE("list marks every CPU, and next takes a macro's calls as one") {
    const lab::GuestProgram program = assembled(R"(        .include "umax.s"
        .macro  twice
        bsr     bump
        bsr     bump
        .endm
start:  twice
        umax    fork
        cmpqd   0, r1
        bne     child
parent: br      parent
child:  br      child
bump:   addqd   1, r5
        ret     0
)");
    Conversation ask(program, on(2));
    CHECK_THAT(ask("next"), Contains("test.s:7:"));
    CHECK(ask("print $r5") == "$r5 = 2\n");
    ask("continue");
    ask("cpu 0");
    CHECK(ask("list 10,11") == "   10   parent: br      parent    <- CPU 1\n"
                               "=> 11   child:  br      child    <- CPU 0\n");
}

TEST_CASE("a stored executable is debugged with whatever it has of its lines") {
    Executable executable = readCoff(forking().code->storedForm(), "test.out");
    SECTION("numbers, in a file of any name") {
        executable.lines.files.at(0).name = "a\x1b[2J.s";
        const lab::GuestProgram program{"test.out", executable};
        Conversation ask(program, on(2));
        CHECK_THAT(ask.greeting, Contains("line numbers but no source"));
        CHECK_THAT(ask("break 14"), Contains("[2J.s:14\n") && !Contains("\x1b"));
        CHECK_THAT(ask("run"), Contains("[2J.s:14\n") && !Contains("\x1b"));
        CHECK_THAT(ask("list"), Contains("<again>:"));
        CHECK_THAT(ask("list 15"), StartsWith("error: an executable holds no source"));
    }
    SECTION("numbers beyond the text") {
        executable.lines.files.at(0).text = "one line\n";
        const lab::GuestProgram program{"test.out", executable};
        Conversation ask(program, on(2));
        CHECK_THAT(ask("step"), Contains("\ntest.s:5\n"));
        CHECK_THAT(ask("list"), StartsWith("error: test.s has only 1 line"));
    }
    SECTION("none") {
        executable.lines = {};
        const lab::GuestProgram program{"test.out", executable};
        Conversation ask(program, on(2));
        CHECK_THAT(ask.greeting, Contains("no table of lines"));
        CHECK_THAT(ask("break 15"), StartsWith("error: the program has no table of lines"));
        ask("advance child");
        CHECK_THAT(ask("step"), Contains("<again>: bsr"));
        CHECK_THAT(ask("next"), Contains("<bumped>: acbd"));
        CHECK_THAT(ask("list"), Contains("<bumped>:"));
    }
}

} // namespace
} // namespace multimax::testing
