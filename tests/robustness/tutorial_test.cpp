// docs/tutorial.md shows the programs in docs/tutorial/, and what they do.
#include "support/files.hpp"
#include "tests/running.hpp"

namespace multimax::testing {
namespace {

const std::string& tutorialPage() {
    static const std::string page = readFile(SOURCE_DIR "/docs/tutorial.md");
    return page;
}

RunResult runLesson(const std::string& name, unsigned processors = 1) {
    const std::string source = readFile(SOURCE_DIR "/docs/tutorial/" + name);
    CHECK_THAT(tutorialPage(), Contains("```pascal\n" + source + "```"));
    return run({name, joyce::compileText(source, name)}, on(processors));
}

} // namespace

TEST_CASE("The tutorial's programs print what it says") {
    for (const auto& [name, output] :
         {std::pair{"1-hello.joyce", "6 times 7 is 42\n"}, std::pair{"2-channel.joyce", "25\n"},
          std::pair{"4-poll.joyce", "5050\n"}}) {
        CHECK(outputOf(runLesson(name, 2)) == output);
        CHECK_THAT(tutorialPage(), Contains(fmt::format("{}\n{}```", name, output)));
    }
    const RunResult stuck = runLesson("3-deadlock.joyce");
    CHECK(stuck.outcome == Outcome::Deadlock);
    CHECK_THAT(tutorialPage(), Contains("3-deadlock.joyce\n" + stuck.report + "```"));
}

TEST_CASE("The tutorial's last program has the speed-up that it says", "[heavy]") {
    const RunResult one = runLesson("5-primes.joyce", 1);
    const RunResult all = runLesson("5-primes.joyce", 18);
    CHECK(outputOf(one) == "2064\n");
    CHECK(outputOf(all) == "2064\n");
    CHECK(one.statistics.programUs() / all.statistics.programUs() == Approx(13).margin(0.5));
    CHECK_THAT(tutorialPage(), Contains("about 13 times"));
}

} // namespace multimax::testing
