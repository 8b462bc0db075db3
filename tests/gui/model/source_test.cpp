// A program's source and code, as the window's model gives them.
#include "support/coff.hpp"
#include "tests/catch.hpp"
#include "ui/gui/model/listings.hpp"
#include "ui/gui/model/playback.hpp"
#include "ui/gui/model/words.hpp"

#include <set>

namespace multimax::gui::model {
namespace {

// Each of two processes ends in a loop of its own.
constexpr const char* twoLoops = "start:\tmovqd\t2, r0\n" // fork
                                 "\tsvc\n"
                                 "\tcmpqd\t0, r1\n"
                                 "\tbeq\tparent\n"
                                 "child:\tbr\tchild\n"
                                 "parent:\tbr\tparent\n";

lab::GuestProgram translated(const std::string& name, const std::string& bytes) {
    return lab::translate({name, bytes});
}

struct Played {
    explicit Played(lab::GuestProgram program)
        : playback(std::make_shared<lab::GuestProgram>(std::move(program)), twoCpus(), pace) {
        playback.settle();
    }

    static Setup twoCpus() {
        Setup setup;
        setup.settings.hardware.cpus = setup.processors = 2;
        return setup;
    }

    // Returns the lines that are marked where it stops.
    std::set<std::uint32_t> runOn() {
        playback.run();
        playback.settle();
        std::set<std::uint32_t> lines;
        for (const SourceLine& line : playback.notice().marks)
            lines.insert(line.line);
        return lines;
    }

    Pace pace;
    Playback playback;
};

} // namespace

TEST_CASE("an assembly program's breakpoints and deadlocks mark their lines, if it has lines") {
    using Lines = std::set<std::uint32_t>;
    const lab::GuestProgram source = translated("a.s", twoLoops);
    const bool stored = GENERATE(false, true);
    Played played(stored ? translated("a.out", source.code->storedForm()) : source);
    played.playback.toggleBreakpoint(0, 2);
    CHECK(played.runOn() == Lines{2});
    CHECK(played.playback.notice().text == "a.s:2: breakpoint, on CPU 1");

    // A click on its instruction takes away a breakpoint that was set by line.
    played.playback.toggleBreakpoint(cpusOf(played.playback.debugger).at(1).pc);
    CHECK(played.playback.debugger.breakpoints().empty());
    CHECK(played.runOn() == Lines{5, 6});

    Executable stripped = *source.code->machineCode();
    stripped.lines = {};
    Played old(translated("a.out", writeCoff(stripped)));
    CHECK(old.runOn().empty());
    CHECK(old.playback.notice().kind == Notice::Kind::Trouble);
    CHECK_THROWS_AS(old.playback.toggleBreakpoint(0, 2), InputError);
}

TEST_CASE("an assembly program's fault marks the line that caused it") {
    const std::string fault = GENERATE("quod r0, r1", "movd @0x800000, r1", "bpt");
    Played played(translated("a.s", "start: movqd 0, r0\n" + fault + "\nnop\nbr start\n"));
    CHECK(played.runOn() == std::set<std::uint32_t>{2});
    CHECK(played.playback.notice().kind == Notice::Kind::Trouble);
}

TEST_CASE("a mark does not depend on how a file's name looks in a report") {
    Played played(
        translated("a:7: b.joyce", "type t = [s]; agent main; var c: t;\nbegin +c;\nc?s\nend;"));
    CHECK(played.runOn() == std::set<std::uint32_t>{3});
}

TEST_CASE("a source is shown with its language's tab stops, and a stored program without text") {
    const lab::GuestProgram program = translated("a.s", twoLoops);
    CHECK(sourceLinesOf(program.debugInfo(), 0).at(5) == "parent: br      parent");
    CHECK(sourceLinesOf(translated("a.joyce", "{é}\tagent a; begin end;").debugInfo(), 0).at(0) ==
          "{é} agent a; begin end;");
    CHECK(sourceLinesOf(translated("a.out", program.code->storedForm()).debugInfo(), 0) ==
          std::vector<std::string>(6));
}

TEST_CASE("operations are listed under their procedures and lines") {
    const auto headingsOf = [](const lab::GuestProgram& program) {
        std::string headings;
        std::vector<lab::Site> sites;
        for (const ListingLine& line : listOperations(program.debugInfo())) {
            if (line.address)
                sites.push_back(*line.address);
            else
                headings += line.text + "|";
        }
        CHECK(sites == program.debugInfo().operations());
        return headings;
    };
    const lab::GuestProgram program =
        translated("a.joyce", "agent main; var i: integer; begin\n  i := 1 { a: b }\nend;");
    CHECK(headingsOf(program) ==
          "agent main|1: agent main; var i: integer; begin|2: i := 1 { a: b }|3: end;|");
    CHECK(headingsOf(translated("a.pcode", program.code->storedForm())) ==
          "agent main|a.joyce:1|a.joyce:2|a.joyce:3|");
}

TEST_CASE("every variable in a cache line is named once, wherever in a word it starts") {
    Played played(translated("a.s",
                             "start: movb first, r0\nstop: br stop\n.data\n.align 16\n"
                             "first: .byte 0\nsecond: .byte 0\nthird: .space 13\nlast: .byte 0\n"
                             "next: .byte 0\n"));
    played.runOn();
    const lab::Debugger& debugger = played.playback.debugger;
    const auto start =
        debugger.spaceOf(1)->translate(debugger.executable().findSymbol("first")->value);
    CHECK(played.playback.recorder.names.inLine(1, start.value()) ==
          std::vector<std::string>{"`first`", "`second`", "`third`", "`last`"});
}

} // namespace multimax::gui::model
