#include "lab/experiments/number_list.hpp"
#include "lab/experiments/schedules.hpp"
#include "tests/running.hpp"

namespace multimax::testing {
namespace {

// Three agents race to deliver their numbers; the statements start on line 6.
lab::GuestProgram race(const std::string& statements) {
    return compiled("type s = [v(integer), never]; row = array [8..9] of integer;\n"
                    "agent racer(c: s; n: integer); begin c!v(n) end;\n"
                    "agent main(io: system); var c: s; x, y, z: integer; r: row;\n"
                    "begin +c; racer(c, 1); racer(c, 2); racer(c, 3);\n"
                    "c?v(x); c?v(y); c?v(z);\n" +
                    statements + "\nend.");
}

lab::Schedules explore(const lab::GuestProgram& program, const lab::RunRequest& request = on(3),
                       unsigned jobs = 0) {
    return exploreSchedules(program, request, lab::parseNumberList("1-40", "seeds"), {jobs});
}

} // namespace

TEST_CASE("A race shows several outcomes, and each seed replays its own") {
    const unsigned processors = GENERATE(2, 3, 18);
    const lab::GuestProgram program = race("io!writeint(100 * x + 10 * y + z)");
    const lab::Schedules schedules = explore(program, on(processors), 3);
    CHECK(schedules.outcomes.size() > 1);
    std::size_t runs = 0;
    for (const auto& [seeds, result] : schedules.outcomes) {
        runs += seeds.size();
        for (const std::uint64_t seed : {seeds.front(), seeds.back()})
            CHECK(run(program, seeded(on(processors), seed)).output == result.output);
    }
    CHECK(runs == 40);
    CHECK(schedules.text() == explore(program, on(processors), 1).text());
}

TEST_CASE("What merely varies with timing makes no new outcome") {
    CHECK(explore(race("io!writeint(x + y + z)")).outcomes.size() == 1);
    CHECK(explore(race("r[100 * x + 10 * y + z] := 0")).outcomes.size() == 1);
    CHECK(explore(race("while y > 0 do begin racer(c, y); y := y - 1 end")).outcomes.size() == 1);
    lab::RunRequest limited = on(3);
    limited.maxSeconds = 0.2;
    const lab::Schedules endless = explore(race("while true do io!writeint(y)"), limited);
    CHECK(endless.outcomes.size() == 1);
    CHECK(endless.worst() == Outcome::TimeLimit);
}

TEST_CASE("Places tell outcomes apart, and the worst decides the status") {
    for (const std::string wrong : {"r[y] := 0", "c?never"})
        CHECK(explore(race(fmt::format("if y = 2 then {0}\nelse {0}", wrong))).outcomes.size() ==
              2);
    CHECK(explore(race("if y <> 2 then c?never")).worst() == Outcome::Deadlock);
    const lab::Schedules mixed = explore(race("if y = 2 then c?never\nelse r[y] := 0"));
    CHECK(mixed.worst() == Outcome::Failure);
    CHECK_THAT(mixed.text(), Contains("test.joyce:6: agent main is waiting") &&
                                 Contains("test.joyce:7: run-time failure"));
}

TEST_CASE("Of long outputs, the part that differs is shown") {
    const std::string text =
        explore(race("z := 0; while z < 50 do begin io!writeint(7); io!writeln; z := z + 1 end;"
                     "io!write('='); io!writeint(y)"))
            .text();
    CHECK_THAT(text, Contains("(from line ") && Contains("  | 7\n  | =") && !Contains("7\n  | 7"));
}

} // namespace multimax::testing
