// `sweep` and `run --seeds`, run as a process.
#include "tests/shell.hpp"

namespace multimax::testing {

using Catch::Contains;

namespace {

struct Workplace : Shell {
    Workplace() {
        write("sum.joyce", "agent main(io: system); var i, j: integer;\n"
                           "begin io?readint(i); io?readint(j); io!writeint(i + j) end.");
        write("in", "20\n22\n");
    }

    int shell(const std::string& commands) const { return script(commands, read("in")).status; }
};

} // namespace

TEST_CASE_METHOD(Workplace, "Every point and every seed gets the whole of a piped input") {
    REQUIRE(shell("cat in | multimax sweep sum.joyce -p 2-4 --json j --output o --svg s") == 0);
    CHECK(read("o") == "42");
    CHECK(json("j")["points"].size() == 3);
    CHECK(json("j")["outputs_differ"] == false);
    CHECK_THAT(read("s"), Catch::StartsWith("<svg xmlns="));
    REQUIRE(shell("cat in | multimax run sum.joyce -p 2 --seeds 1-3,7") == 0);
    CHECK(read(".out") == "4 seeds gave 1 distinct outcome\n\n"
                          "outcome 1: done, from 4 seeds (1-3,7); replay with --seed 1\n  | 42\n");
}

TEST_CASE_METHOD(Workplace, "Printed commands reproduce the points, whatever the file is called") {
    const std::string name = "=it's <b>$x é";
    write(name + ".joyce", read("sum.joyce"));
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
    CHECK_THAT(read("c"), Contains("\r\n'" + name + ".joyce,7.5,1,done,"));
    CHECK_THAT(read("h"), Contains("&lt;b&gt;$x é") && !Contains("<b>"));
}

TEST_CASE_METHOD(Workplace, "A printed command is one line, whatever a name holds") {
    write("two\nlines\r.joyce", read("sum.joyce"));
    write("ends\n", read("in"));
    REQUIRE(shell("multimax sweep two* -p 1 --input ends* --print-commands") == 0);
    const std::string command = read(".out");
    CHECK(command.find_first_of("\r\n") == command.size() - 1);
    CHECK(script(command).out == "42");
    CHECK(has("stats-two\nlines\r-p1.json"));
}

TEST_CASE_METHOD(Workplace, "Commands are printed for more groups than are loaded") {
    REQUIRE(shell("multimax sweep sum.joyce -p 1 --vary umax.call_us=$(seq -s, 3 | sed s/,$//) "
                  "--vary umax.exit_us=$(seq -s, 100 | sed s/,$//) --print-commands") == 0);
    CHECK(std::ranges::count(read(".out"), '\n') == 300);
}

// Each run writes 6 MB, with the number of its processors as the last byte.
TEST_CASE_METHOD(Workplace, "Outputs too long to keep are still compared, and written whole") {
    write("long.s", ".include \"umax.inc\"\nstart: movd 8(sp), r2; system write, 1, $b, 6000000\n"
                    "system write, 1, r2, 1; system exit, 0\n.bss\nb: .space 6000000\n");
    REQUIRE(shell("multimax sweep long.s -p 1-2 --json j --output o") == 0);
    CHECK(json("j")["points"][1]["output_differs"] == true);
    CHECK((read("o") == std::string(6'000'000, '\0') + "1"));
    REQUIRE(shell("multimax run long.s --seeds 1-2") == 0);
    CHECK_THAT(read(".out"), Contains("gave 1 distinct") && Contains("has 6000001 bytes"));
}

#ifdef __linux__ // elsewhere `ulimit -v` may do nothing
TEST_CASE_METHOD(Workplace, "A sweep fits itself into the memory that it is given", "[heavy]") {
    write("flood.s", ".include \"umax.inc\"\nstart: system write, 1, $b, 1000000; br start\n"
                     ".bss\nb: .space 1000000\n");
    CHECK(shell("ulimit -v 500000; multimax sweep flood.s -p 1 --max-time 400") == 5);
    CHECK(shell("ulimit -v 1000000; multimax sweep sum.joyce -p 1-12 -j 8 --json j") == 0);
    CHECK(json("j")["points"][11]["outcome"] == "done");
    CHECK(shell("ulimit -v 1000000; multimax sweep sum.joyce -p 1 --set memory.mbytes=1024") == 2);
    CHECK_THAT(read(".err"), Contains("memory.mbytes"));
}
#endif

TEST_CASE_METHOD(Workplace, "The benchmark runs as a command, and finds both loops alike") {
    CHECK(shell("multimax benchmark -p 2 --workload compute --seconds 0.1 --csv c") == 0);
    CHECK_THAT(read("c"), Contains("\r\ncompute,2,") && Contains("identical"));
    CHECK(shell("multimax benchmark -p 65") == 2);
}

TEST_CASE_METHOD(Workplace, "Processes that wait for ever are a deadlock in every command") {
    write("wait.s", ".include \"umax.inc\"\nstart: system fork; 1: cmpqb 0, f; beq 1b; f: .byte 0");
    write("rom.s", "1: cmpqb 0, 100(r0); beq 1b");
    const std::string loop = GENERATE("", " --exact");
    CHECK(multimax("run wait.s" + loop).status == 4);
    CHECK(multimax("sweep wait.s -p 1-3" + loop).status == 4);
    CHECK(multimax("boot" + loop, "run wait.s\n").status == 4);
    CHECK(multimax("boot --rom rom.s" + loop).status == 4);
    CHECK_THAT(multimax("debug wait.s" + loop, "continue\n").out, Contains("at a deadlock"));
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
    CHECK_THAT(read(".out"), Contains("other output") && Contains("The outputs differ"));
}

TEST_CASE_METHOD(Workplace, "A failure sets the status, and the results are still written") {
    CHECK(shell("multimax sweep sum.joyce -p 1,2 --json j </dev/null") == 3);
    CHECK_THAT(read(".err"), Contains("\nsum.joyce:2: run-time failure"));
    CHECK(json("j")["points"][1]["outcome"] == "failure");
    CHECK(json("j")["points"][1]["speedup"].is_null());
    CHECK(shell("multimax run sum.joyce --seeds 1-2 </dev/null") == 3);
    CHECK(shell("multimax sweep sum.joyce -p 1 --json /dev/full --csv c") == 2);
    CHECK_THAT(read("c"), Contains(",done,"));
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
    CHECK_THAT(read(".err"), Contains(cause));
    CHECK(read(".out").empty());
    CHECK(!has("x"));
}

} // namespace multimax::testing
