// An assembly program by its source lines. The numbers are those of forking()'s text.
#include "lab/monitor/program_view.hpp"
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

} // namespace
} // namespace multimax::testing
