#include "tests/analysis/programs.hpp"

namespace multimax::testing {
namespace {

lab::SharedLine hottestLine(const std::string& parent, const std::string& child,
                            const std::vector<std::string>& settings = {}) {
    const Profiled profiled(twoProcesses(parent, child), on(2, settings));
    REQUIRE(profiled.result.outcome == Outcome::Done);
    REQUIRE(!profiled.sharing.lines.empty());
    return profiled.sharing.lines.front();
}

} // namespace

TEST_CASE("a shared counter is true sharing") {
    const lab::SharedLine line = hottestLine("addqd 1, first", "addqd 1, first");
    CHECK(line.fields.front().name == "first");
    CHECK(line.sharing.trueSharing > 200);
    CHECK(line.sharing.falseSharing == 0);
    CHECK(line.sharing.writers == 0b11);
    CHECK(line.sharing.losers == 0b11);
}

TEST_CASE("private counters in one line are false sharing") {
    const lab::SharedLine line = hottestLine("addqd 1, first", "addqd 1, second");
    CHECK(rowNamed(line.fields, "first").sharing.falseSharing > 100);
    CHECK(rowNamed(line.fields, "second").sharing.falseSharing > 100);
    CHECK(line.sharing.trueSharing == 0);

    const lab::SharedLine bytes = hottestLine("addqb 1, first", "addqb 1, first + 1");
    CHECK(bytes.sharing.falseSharing > 200);
    CHECK(bytes.sharing.trueSharing == 0);
}

TEST_CASE("counters in separate lines are not shared") {
    CHECK(hottestLine("addqd 1, first", "addqd 1, distant").sharing.invalidations <= 2);
    CHECK(hottestLine("addqd 1, first", "addqd 1, second", {"cache.line_bytes=4"})
              .sharing.invalidations <= 2);
}

TEST_CASE("a read that hits after the line has come back makes the sharing true") {
    // The reader misses on `first`, which nobody writes, and then hits on the word in question.
    const std::string slowWriter = "movd r7, second\n divd 1, r3\n divd 1, r3\n divd 1, r3";
    const std::string pattern =
        GENERATE("movd {}, r3", "addr {}, r2\n cmpb 0(r2), r3",
                 "movqd 1, r2\n movd {} - 4[r2:d], r3", "tbitb 3, {}", "extsd {}, r3, 2, 5",
                 "cmpmd {}, distant, 1", "addr {}, r1\n addr distant, r2\n movqd 1, r0\n movsd");
    const auto sharingOnReading = [&](const char* word) {
        const std::string read = fmt::format(fmt::runtime(pattern), word);
        return hottestLine(slowWriter, "movd first, r3\n" + read + "\n divd 1, r4").sharing;
    };
    CAPTURE(pattern);
    const lab::Sharing written = sharingOnReading("second");
    CHECK(written.trueSharing > 50);
    CHECK(written.falseSharing <= 2);
    const lab::Sharing unwritten = sharingOnReading("first");
    CHECK(unwritten.falseSharing > 50);
    CHECK(unwritten.trueSharing == 0);
}

TEST_CASE("a loser that never comes back is neither kind") {
    const Profiled profiled(twoProcesses("cmpd 300, r7\n bne 3f\n movd first, r3\n3:",
                                         "divd 1, r3\n divd 1, r3\n movd r7, first"),
                            on(2));
    const lab::Sharing& sharing = rowNamed(profiled.sharing.names, "first").sharing;
    CHECK(sharing.invalidations == 1);
    CHECK(sharing.unused() == 1);
}

TEST_CASE("lines are named for the record that lay there at the time") {
    // The second round's records take the places of the first's, and all are gone at the end.
    const Profiled profiled(compiled(R"(type stream = [int(integer)];
agent main;
  agent source(c: stream); var i: integer;
  begin i := 0; while i < 30 do begin c!int(i); i := i + 1 end end;
  agent early; var one: stream; i: integer;
  begin +one; source(one); i := 0; while i < 29 do one?int(i) end;
  agent late; var two: stream; i: integer;
  begin +two; source(two); i := 0; while i < 29 do two?int(i) end;
var i: integer;
begin early; i := 0; while i < 1500 do i := i + 1; late end;
)"),
                            on(3));
    const std::string one = "channel `one`, test.joyce:6: lock";
    const std::string two = "channel `two`, test.joyce:8: lock";
    const auto has = [](const lab::SharedLine& line, const std::string& name) {
        return std::ranges::count(line.fields, name, &lab::NamedSharing::name) == 1;
    };
    CHECK(std::ranges::any_of(profiled.sharing.lines,
                              [&](const auto& line) { return has(line, one) && has(line, two); }));
    CHECK(rowNamed(profiled.sharing.names, one).sharing.trueSharing > 10);
    CHECK(rowNamed(profiled.sharing.names, two).sharing.trueSharing > 10);
    CHECK(rowNamed(profiled.sharing.names, "ready queue 1: lock").sharing.invalidations > 10);
}

TEST_CASE("with little room, quiet lines are forgotten and the totals stay") {
    const lab::GuestProgram program = compiled(fanInSource);
    const Profiled roomy(program, on(4));
    lab::Run running(program, on(4));
    const lab::SharingProfiler cramped(running.computer, running.job, 16);
    running.finish();
    const lab::SharingTables tables = cramped.tables();
    REQUIRE(roomy.sharing.lines.size() > 16);
    CHECK(tables.lines.size() <= 16);
    CHECK(tables.lines.front().address == roomy.sharing.lines.front().address);
    std::uint64_t counted = tables.forgotten;
    for (const lab::SharedLine& line : tables.lines)
        counted += line.sharing.invalidations;
    CHECK(counted == roomy.sharing.whole.invalidations);
}

} // namespace multimax::testing
