// `sweep` and `run --seeds`, run as a process.
#include "tests/catch.hpp"
#include "tests/scratch_folder.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <sys/wait.h>

namespace multimax::testing {

using Catch::Contains;

namespace {

struct Workplace : ScratchFolder {
    Workplace() {
        write("sum.joyce", "agent main(io: system); var i, j: integer;\n"
                           "begin io?readint(i); io?readint(j); io!writeint(i + j) end.");
        write("in", "20\n22\n");
    }

    // In a script, `multimax` is the executable under test.
    int shell(const std::string& script) const {
        write("script", fmt::format("multimax() {{ '{}' \"$@\"; }}\n{}\n", MULTIMAX, script));
        const std::string command = fmt::format("cd '{}' && sh script <in >out 2>err", path());
        const int status = std::system(command.c_str());
        return WEXITSTATUS(status);
    }

    std::string text(const std::string& name) const { return readFile(path(name)); }
    nlohmann::json json(const std::string& name) const { return nlohmann::json::parse(text(name)); }
};

} // namespace

TEST_CASE_METHOD(Workplace, "Every point and every seed gets the whole of a piped input") {
    REQUIRE(shell("cat in | multimax sweep sum.joyce -p 2-4 --json j --output o --svg s") == 0);
    CHECK(text("o") == "42");
    CHECK(json("j")["points"].size() == 3);
    CHECK(json("j")["outputs_differ"] == false);
    CHECK_THAT(text("s"), Catch::StartsWith("<svg xmlns="));
    REQUIRE(shell("cat in | multimax run sum.joyce -p 2 --seeds 1-3,7") == 0);
    CHECK(text("out") == "4 seeds gave 1 distinct outcome\n\n"
                         "outcome 1: done, from 4 seeds (1-3,7); replay with --seed 1\n  | 42\n");
}

TEST_CASE_METHOD(Workplace, "Printed commands reproduce the points, whatever the file is called") {
    const std::string name = "=it's <b>$x é";
    write(name + ".joyce", text("sum.joyce"));
    write("c.toml", "bus.cycle_ns = 120");
    const std::string sweep = "multimax sweep =* -p 1,3 --vary cpu.mhz=7.5,15 --input in --seed 5 "
                              "--config c.toml --set cache.kbytes=1 --max-time 9 ";
    REQUIRE(shell(sweep + "--json j --csv c --html h && " + sweep + "--print-commands | sh") == 0);
    const nlohmann::json points = json("j")["points"];
    REQUIRE(points.size() == 4);
    for (const nlohmann::json& point : points) {
        const nlohmann::json stats = json(fmt::format("stats-{}-cpu.mhz={}-p{}.json", name,
                                                      point["config"]["cpu.mhz"].get<double>(),
                                                      point["processors"].get<int>()));
        CHECK(stats["program_us"] == point["program_us"]);
        CHECK(stats["config"] == point["config"]);
        CHECK(stats["in_program"]["bus"]["utilization"] == point["bus_utilization"]);
    }
    CHECK_THAT(text("c"), Contains("\r\n'" + name + ".joyce,7.5,1,done,"));
    CHECK_THAT(text("h"), Contains("&lt;b&gt;$x é") && !Contains("<b>"));
}

TEST_CASE_METHOD(Workplace, "Assembly programs sweep, and differing outputs are pointed out") {
    write("exit.s", "start: movqd 0, tos; addr 0(sp), r1; movqd 1, r0; svc\n");
    CHECK(shell("multimax sweep exit.s -p 1-2 --json j") == 0);
    CHECK(json("j")["points"][1]["speedup"].get<double>() == Approx(1).margin(0.01));
    write("order.joyce", "agent slow; var i: integer;\n"
                         "begin while i < 500 do i := i + 1; console!write('s') end;\n"
                         "agent fast; begin console!write('f') end;\n"
                         "agent main; begin slow; fast end.");
    CHECK(shell("multimax sweep order.joyce -p 1,3") == 0);
    CHECK_THAT(text("out"), Contains("other output") && Contains("The outputs differ"));
}

TEST_CASE_METHOD(Workplace, "A failure sets the status, and the results are still written") {
    CHECK(shell("multimax sweep sum.joyce -p 1,2 --json j </dev/null") == 3);
    CHECK_THAT(text("err"), Contains("\nsum.joyce:2: run-time failure"));
    CHECK(json("j")["points"][1]["outcome"] == "failure");
    CHECK(json("j")["points"][1]["speedup"].is_null());
    CHECK(shell("multimax run sum.joyce --seeds 1-2 </dev/null") == 3);
    CHECK(shell("multimax sweep sum.joyce -p 1 --json /dev/full --csv c") == 2);
    CHECK_THAT(text("c"), Contains(",done,"));
}

TEST_CASE_METHOD(Workplace, "Bad usage of sweeps and seeds names its cause and writes nothing") {
    const auto [arguments, cause] = GENERATE(table<std::string, std::string>(
        {{"sweep sum.joyce", "-p 1-18"},
         {"sweep sum.joyce -p 0-2", "not 0"},
         {"sweep sum.joyce -p 1-19", "machine.cpus"},
         {"sweep sum.joyce -p 4294967297", "4294967297"},
         {"sweep sum.joyce -p 1 --vary cpu.mhz", "KEY=A,B"},
         {"sweep sum.joyce -p 1 -j 5000", "jobs"},
         {"sweep sum.joyce -p 1 --input absent", "absent"},
         {"sweep sum.joyce -p 1 --csv sum.joyce", "overwrite"},
         {"sweep sum.joyce -p 1 --csv x --html x", "overwrite"},
         {"sweep sum.joyce -p 1 --csv x --svg no/such", "no/such"},
         {"sweep sum.joyce -p 1 --csv x --print-commands", "runs nothing"},
         {"run sum.joyce --seeds 1-3 --seed 2", "only one"},
         {"run sum.joyce --seeds 3-1", "backwards"},
         {"run sum.joyce --seeds 1-3 --allow-write x", "single run"}}));
    INFO(arguments);
    CHECK(shell("multimax " + arguments) == 2);
    CHECK_THAT(text("err"), Contains(cause));
    CHECK(text("out").empty());
    CHECK(!std::filesystem::exists(path("x")));
}

} // namespace multimax::testing
