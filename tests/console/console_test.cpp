#include "lab/console/console.hpp"
#include "tests/running.hpp"
#include "tests/scratch_folder.hpp"

#include <sstream>

namespace multimax::testing {
namespace {

using lab::console::Console;
using lab::console::Status;
using State = Console::State;

// A console on a small machine, with some programs in a folder that commands call @.
struct Sitting {
    explicit Sitting(const std::vector<std::string>& settings = {}, bool scripted = true)
        : console(requestFor(settings, scripted)) {
        folder.write("forever.joyce", "agent a; var n: integer; begin while true do n := 1 end;");
        folder.write("stuck.joyce", "type t = [x]; agent a; var c: t; begin +c; c!x end;");
        folder.write("double it.joyce", R"(agent a(io: system); var n: integer;
            begin io!writestr("n? "); io?readint(n); io!writeint(2 * n); io!writeln end;)");
        folder.write("spin.s", "start: br start");
        banner = console.takeOutput();
    }

    static lab::console::Request requestFor(const std::vector<std::string>& settings,
                                            bool scripted) {
        lab::console::Request request;
        request.settings = on(6, {"memory.mbytes=16"}).settings;
        for (const std::string& assignment : settings)
            request.settings.assign(assignment);
        request.maxSeconds = 60;
        request.scripted = scripted;
        request.echo = false;
        return request;
    }

    // Returns what is printed up to the next time that a line is wanted.
    std::string type(std::string line, double stepMicroseconds = 5000) {
        for (std::size_t at = 0; (at = line.find('@')) != std::string::npos;)
            line.replace(at, 1, folder.path());
        console.enter(line);
        while (console.state() == State::Busy)
            console.advance(stepMicroseconds);
        return console.takeOutput();
    }

    ScratchFolder folder;
    Console console;
    std::string banner;
};

std::string expectedOf(const std::string& example) {
    return readFile(SOURCE_DIR "/tests/lab/expected/" + example + ".txt");
}

double secondsAfter(const std::string& label, const std::string& text) {
    INFO(text);
    REQUIRE(text.find(label) != std::string::npos);
    return std::stod(text.substr(text.find(label) + label.size()));
}

} // namespace

TEST_CASE("The console shows the self-test, and says what it is not") {
    const Sitting sitting;
    CHECK_THAT(sitting.banner, Contains("cards: 3\n") && Contains("self-test: 6\n") &&
                                   Contains("16 MB") && Contains("not Encore's UMAX"));
    CHECK_FALSE(sitting.console.hasWork());
}

TEST_CASE("Lines are split as a shell splits them") {
    const auto commands = lab::console::parseLine(R"(a 'b c'd\ e "f\"#"<in >'o t'& g#h; # i)");
    REQUIRE(commands.size() == 2);
    CHECK(commands[0].words == std::vector<std::string>{"a", "b cd e", "f\"#"});
    CHECK(commands[0].input == "in");
    CHECK(commands[0].output == "o t");
    CHECK(commands[0].background);
    CHECK(commands[1].text == "g#h");
    CHECK_FALSE(commands[1].background);
}

TEST_CASE("A job takes the time that it takes on a machine of its own") {
    Sitting sitting;
    const std::string text = sitting.type("time joyce -p 3 example:nim");
    CHECK_THAT(text, StartsWith(expectedOf("nim")));
    lab::RunRequest request = on(6, {"memory.mbytes=16"});
    request.processors = 3;
    const lab::Statistics alone = run(lab::loadProgram("example:nim"), request).statistics;
    CHECK(secondsAfter("real ", text) == Approx(alone.simulatedUs() / 1e6).margin(1e-6));
    CHECK(secondsAfter("program ", text) == Approx(alone.programUs() / 1e6).margin(1e-6));
}

TEST_CASE("Jobs compete for CPUs, and for the bus") {
    const auto timeBeside = [](const std::string& other, const std::vector<std::string>& settings) {
        Sitting sitting(settings);
        sitting.type(other);
        const std::string text = sitting.type("time joyce example:sort");
        CHECK_THAT(text, StartsWith(expectedOf("sort")));
        return secondsAfter("program ", text);
    };
    const std::vector<std::string> oneCpu{"machine.cpus=1", "umax.slice_us=2000"};
    CHECK(timeBeside("joyce @forever.joyce &", oneCpu) > 1.8 * timeBeside("", oneCpu));
    CHECK(timeBeside("joyce -p 4 @forever.joyce & sleep 0.2", {"cache.kbytes=0"}) >
          1.02 * timeBeside("", {"cache.kbytes=0"}));
}

TEST_CASE("Background jobs keep their lines whole, however time is stepped") {
    const auto transcript = [](double step) {
        return Sitting().type("joyce -p2 example:nim & time joyce -p2 example:sort & wait", step);
    };
    const std::string text = transcript(5000);
    CHECK(text == transcript(137));
    std::istringstream lines(expectedOf("nim") + expectedOf("sort"));
    for (std::string line; std::getline(lines, line);)
        CHECK_THAT(text, Contains("\n" + line + "\n"));
    CHECK_THAT(text, Contains("[1] done") && Contains("[2] done"));
}

TEST_CASE("ps shows processes, and kill frees all that they held") {
    Sitting sitting;
    const std::uint32_t free = sitting.console.computer().system.freeBytes();
    CHECK(sitting.type("joyce -p 2 @forever.joyce & sleep 0.2") == "[1] 1\n");
    CHECK_THAT(sitting.type("ps"), Contains("%1     1      -    -  waiting  joyce -p 2") &&
                                       Contains("%1     3      1    1  running    processor 1"));
    CHECK_THAT(sitting.type(GENERATE("kill %1", "kill 1", "kill -9 3 2")), Contains("[1] killed"));
    CHECK(sitting.console.computer().system.freeBytes() == free);
    CHECK(sitting.type("wait %1; joyce example:hello") == expectedOf("hello"));
}

TEST_CASE("Assembly jobs take CPUs that are free") {
    Sitting sitting;
    sitting.folder.write("busy.s", "start: addqd 1, r0; br start");
    CHECK_THAT(sitting.type("run @busy.s & run @busy.s & sleep 0.01; ps"),
               Contains("0  running") && Contains("1  running"));
}

TEST_CASE("An assembly job outlives a child that is killed") {
    Sitting sitting;
    sitting.folder.write("parent.s", R"(
start:  movqd 2, r0; svc                # fork
        cmpqd 0, r1; beq parent
child:  addqd 1, r0; br child
parent: movd 84, r0; svc                # wait, and exit with the child's signal
        movd r1, tos; addr 0(sp), r1; movqd 1, r0; svc)");
    CHECK_THAT(sitting.type("run -p 2 @parent.s & sleep 0.1; kill 2; wait"),
               Contains("exited with status 9"));
}

TEST_CASE("A deadlock ends its job and no other") {
    Sitting sitting;
    sitting.type("joyce @forever.joyce &");
    CHECK_THAT(sitting.type("joyce -p 2 @stuck.joyce"), Contains("deadlock"));
    CHECK(sitting.console.status() == Status::Deadlock);
    CHECK(sitting.console.jobs().size() == 1);
    CHECK_THAT(sitting.type("kill %1; run @spin.s & sleep 0.1"), Contains("[2] deadlocked"));
    sitting.type("wait");
    CHECK(sitting.console.status() == Status::Deadlock);
}

TEST_CASE("A job that waits for typing is not deadlocked, and holds up no other") {
    Sitting sitting({}, false);
    sitting.type("joyce example:mandelbrot > @out &");
    CHECK(sitting.type("joyce -p 2 '@double it.joyce'") == "n? ");
    while (sitting.console.advance(5000))
        REQUIRE(sitting.console.state() == State::JobInput);
    CHECK(readFile(sitting.folder.path("out")) == expectedOf("mandelbrot"));
    sitting.console.takeOutput();
    CHECK(sitting.type("21") == "42\n");
    CHECK(sitting.console.state() == State::Prompt);
}

TEST_CASE("An interrupt stops the foreground job only") {
    Sitting sitting({}, false);
    sitting.type("joyce @forever.joyce &");
    sitting.console.enter("joyce " + sitting.folder.path("forever.joyce") + "; halt");
    sitting.console.advance(100'000);
    sitting.console.interrupt();
    CHECK(sitting.console.takeOutput() == "interrupted\n");
    CHECK(sitting.console.state() == State::Prompt);
    REQUIRE(sitting.console.jobs().size() == 1);
    CHECK(sitting.console.jobs().front().number == 1);
}

TEST_CASE("Redirection loses no file") {
    Sitting sitting;
    sitting.folder.write("in", "4\n");
    CHECK(sitting.type("joyce '@double it.joyce' <@in >@out").empty());
    for (const char* line : {"joyce @stuck.joyce > @stuck.joyce", "joyce example:hello <@in >@in",
                             "joyce @missing.joyce > @out", "joyce -p 7 example:hello > @out"}) {
        sitting.type(line);
        CHECK(sitting.console.status() == Status::BadUsage);
    }
    CHECK(readFile(sitting.folder.path("out")) == "n? 8\n");
    CHECK(readFile(sitting.folder.path("in")) == "4\n");
    CHECK_THAT(sitting.type("ls @"), Contains("double it.joyce") && !Contains("example:"));
    CHECK_THAT(sitting.type("ls"), Contains("example:primes.joyce"));
}

TEST_CASE("A mistake is named, and the console goes on") {
    Sitting sitting;
    for (const auto& [line, message] :
         std::vector<std::pair<std::string, std::string>>{{"jocye", "did you mean joyce"},
                                                          {"joyce", "name a file"},
                                                          {"joyce -p x a", "not 'x'"},
                                                          {"joyce a -p", "needs a value"},
                                                          {"joyce -z a", "no option -z"},
                                                          {"joyce @spin.s", "`run`"},
                                                          {"joyce 'a", "closing '"},
                                                          {"joyce a >", "must follow >"},
                                                          {"&", "must come before &"},
                                                          {"ps &", "only for programs"},
                                                          {"kill 9", "no process 9"},
                                                          {"wait %3", "no job %3"},
                                                          {"sleep nan", "simulated seconds"},
                                                          {"time", "must follow"},
                                                          {"ls @nowhere", "No such file"}}) {
        CHECK_THAT(sitting.type(line), Contains(message));
        CHECK(sitting.console.status() == Status::BadUsage);
    }
    sitting.folder.write("bad.joyce", "agent a;\nbegin x end;");
    CHECK_THAT(sitting.type("joyce @bad.joyce"), Contains("bad.joyce:2:"));
    CHECK(sitting.console.status() == Status::SourceErrors);
    CHECK(sitting.type("joyce example:hello") == expectedOf("hello"));
    CHECK(sitting.console.status() == Status::Done);
}

} // namespace multimax::testing
