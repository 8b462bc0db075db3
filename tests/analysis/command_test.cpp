#include "tests/analysis/programs.hpp"
#include "tests/shell.hpp"

namespace multimax::testing {
namespace {

struct RunInFolder {
    RunInFolder() { folder.write("p.joyce", fanInSource); }

    // `before` is shell text that precedes the command.
    int operator()(const std::string& arguments, const std::string& before = "") {
        const Finished result = folder.script(
            fmt::format("{} multimax run --set memory.mbytes=4 {} >out", before, arguments));
        errors = result.err;
        return result.status;
    }

    std::size_t eventsIn(const std::string& name) const {
        return folder.json(name).at("traceEvents").size();
    }

    Shell folder;
    std::string errors;
};

} // namespace

TEST_CASE("--profile prints on standard error whatever the outcome") {
    RunInFolder command;
    command.folder.write("fails.joyce", failingSource);
    command.folder.write("stuck.joyce", deadlockingSource);
    CHECK(command("p.joyce -p 3 --profile") == 0);
    CHECK_THAT(command.errors, Contains("p.joyce:10  while i < 80") && Contains("channel `pipe`"));
    CHECK(readFile(command.folder.path("out")).empty());
    CHECK(command("fails.joyce -p 3 --profile") == 3);
    CHECK_THAT(command.errors, Contains("Time by Joyce line"));
    CHECK(command("stuck.joyce --profile --profile-rows 0") == 4);
    CHECK_THAT(command.errors, Contains("stuck.joyce:4  begin") && !Contains(" more)"));
}

TEST_CASE("options that cannot be met are refused, and nothing is lost") {
    const auto [arguments, message] = GENERATE(table<std::string, std::string>({
        {"--trace p.joyce", "would overwrite"},
        {"--trace a --stats a", "would overwrite"},
        {"--trace a --output a", "would overwrite"},
        {"--trace out", "would overwrite"},
        {"--trace nowhere/t.json", "cannot write nowhere/t.json"},
        {"--trace /dev/full", "No space left"},
        {"--trace-window 1-2", "needs --trace"},
        {"--trace-limit 5", "needs --trace"},
        {"--profile-rows 5", "needs --profile"},
        {"--trace a --trace-window 2", "FROM-TO"},
        {"--trace a --trace-limit 0", "trace limit"},
        {"--seeds 3 --stats a", "--stats describes one run"},
        {"--seeds 3 --profile", "--profile describes one run"},
        {"--seeds 3 --trace a", "--trace describes one run"},
    }));
    RunInFolder command;
    command.folder.write("a", "kept");
    CAPTURE(arguments);
    CHECK(command("p.joyce " + arguments) == 2);
    CHECK_THAT(command.errors, Contains(message));
    CHECK(readFile(command.folder.path("a")) == "kept");
    CHECK(readFile(command.folder.path("p.joyce")) == fanInSource);
}

TEST_CASE("a trace that runs out of room is reported, and is still JSON") {
    RunInFolder command;
    CHECK(command("example:primes -p 4 --trace t.json", "ulimit -f 400;") == 2);
    CHECK_THAT(command.errors, Contains("cannot write t.json") && Contains("ends early"));
    CHECK(command.eventsIn("t.json") > 1000);
}

TEST_CASE("Ctrl-C leaves a profile and a whole trace") {
    RunInFolder command;
    command.folder.write("loop.joyce", R"(type stream = [int(integer)];
agent main;
  agent source(c: stream); begin while true do c!int(1) end;
var c: stream; i: integer;
begin +c; source(c); while true do c?int(i) end;
)");
    // The signal goes to the shell that becomes the command, once the trace has begun to grow.
    const std::string interrupter =
        "{ (while [ ! -s t.json ] && kill -0 $$; do sleep 0.05; done; kill -INT $$) & } && exec";
    CHECK(command("loop.joyce -p 2 --profile --trace t.json --trace-limit 0.2 --max-time 60",
                  interrupter) == 130);
    CHECK_THAT(command.errors, Contains("interrupted") && Contains("Time by Joyce line"));
    CHECK(command.eventsIn("t.json") > 100);
}

} // namespace multimax::testing
