// The multimax executable, run as a process.
#include "tests/shell.hpp"
#include "tests/terminal.hpp"

#include <map>
#include <sstream>

using namespace multimax;
using Catch::Contains;
using Catch::StartsWith;

namespace {

using Result = testing::Finished;

class Multimax : public testing::Shell {
public:
    Multimax() {
        write("double.joyce", "agent main(io: system); var i: integer;\n"
                              "begin io?readint(i); io!writeint(2 * i) end;");
        write("loop.joyce", "agent main; var i: integer; begin while true do i := 1 - i end;");
        write("exit.s", "start: movqd 0, tos; addr 0(sp), r1; movqd 1, r0; svc\n");
        write("in", "21");
    }

    // The arguments may hold redirections, which override these.
    Result operator()(const std::string& arguments) const {
        return multimax(arguments, read("in"));
    }

    // Everything shown on a terminal. If `cue` appears there, Ctrl-C is typed.
    Result onTerminal(const std::string& arguments, const std::string& cue = "") const {
        testing::Terminal terminal(*this, "exec multimax " + arguments);
        if (!cue.empty()) {
            terminal.await(cue);
            terminal.type("\3");
        }
        return terminal.finish();
    }

    nlohmann::json stats(const std::string& arguments, int status = 0) const {
        std::filesystem::remove(path("s.json"));
        CHECK((*this)("run --stats s.json " + arguments).status == status);
        return nlohmann::json::parse(read("s.json"));
    }
};

} // namespace

TEST_CASE("Help names every command and option") {
    const Multimax multimax;
    const Result help = multimax("--help");
    CHECK(help.status == 0);
    const std::string shared = "--set --config ";
    const std::string machine = shared + "--exact --seed --max-time ";
    const std::string program = machine + "-I --processors --input --output ";
    const std::map<std::string, std::string> optionsOf = {
        {"run", program + "--allow-read --allow-write --seeds --jobs --stats --profile "
                          "--profile-rows --trace --trace-window --trace-limit --summary --quiet"},
        {"compile", "-I --output --list"},
        {"asm", "-I --output --list --raw"},
        {"disasm", "--raw"},
        {"table1", shared + "--json --csv --html --svg --programs --predict"},
        {"sweep", program + "--vary --jobs --json --csv --html --svg --print-commands"},
        {"boot", machine + "--rom -I"},
        {"debug", program + "--stats --history"},
        {"gui", shared + "--view --at --screenshot --size"},
        {"benchmark", shared + "--processors --workload --seconds --csv"},
        {"config", shared + "--toml"},
        {"examples", "NAME"}};
    for (const auto& [command, options] : optionsOf) {
        CHECK_THAT(help.out, Contains(fmt::format("  {} ", command)));
        const std::string own = multimax(command + " --help").out;
        std::istringstream words(options);
        for (std::string option; words >> option;)
            CHECK_THAT(own, Contains(option + " "));
    }
    CHECK_THAT(multimax("--version").out, StartsWith("multimax "));
}

TEST_CASE("Run uses the standard files, or those named, for the program alone") {
    const Multimax multimax;
    const Result plain = multimax("run double.joyce -p 18");
    CHECK(plain.status == 0);
    CHECK(plain.out == "42");
    CHECK(plain.err.empty());
    multimax.write("other", "4");
    CHECK(multimax("run --input other --output result double.joyce").out.empty());
    CHECK(multimax.read("result") == "8");
    CHECK(multimax("run example:hello").out ==
          readFile(SOURCE_DIR "/tests/lab/expected/hello.txt"));
    CHECK(multimax("examples hello").out == readFile(SOURCE_DIR "/examples/hello.joyce"));
    CHECK_THAT(multimax("examples").out, Contains("example:primes.joyce\n"));
}

TEST_CASE("Bad usage, settings and files give status 2 and a message") {
    const Multimax multimax;
    multimax.write("junk.pcode", "junk");
    for (const char* arguments : {"",
                                  "walk",
                                  "run",
                                  "run absent.joyce",
                                  "run in",
                                  "run .",
                                  "run junk.pcode",
                                  "run example:prime",
                                  "run exit.s exit.s",
                                  "run exit.s --fast",
                                  "run exit.s -p 0",
                                  "run exit.s -p 19",
                                  "run exit.s -p -1",
                                  "run exit.s -p two",
                                  "run exit.s -p 4294967297",
                                  "run exit.s --seed -1",
                                  "run exit.s --max-time 0",
                                  "run exit.s --max-time nan",
                                  "run exit.s --max-time ''",
                                  "run exit.s --set cpu.hz=1",
                                  "run exit.s --config absent",
                                  "run exit.s --input absent",
                                  "run exit.s --input .",
                                  "run exit.s --input ''",
                                  "run exit.s --output ''",
                                  "run exit.s --output no/out",
                                  "run exit.s --stats no/out",
                                  "run exit.s --stats ''",
                                  "run double.joyce --output /dev/full",
                                  "compile absent.joyce",
                                  "compile double.joyce -o no/out",
                                  "asm absent.s",
                                  "disasm in",
                                  "config --set x",
                                  "config >/dev/full"}) {
        INFO(arguments);
        const Result result = multimax(arguments);
        CHECK(result.status == 2);
        CHECK(result.out.empty());
        CHECK(!result.err.empty());
    }
}

TEST_CASE("Mistakes in a source give status 1, their place, and no file") {
    const Multimax multimax;
    multimax.write("bad.joyce", "agent main;\nbegin x := 1 end;");
    multimax.write("bad.s", "start:\n  mvd r0, r1\n");
    for (const auto& [arguments, place] : {std::pair{"run bad.joyce", "bad.joyce:2:7:"},
                                           {"compile bad.joyce", "bad.joyce:2:7:"},
                                           {"run bad.s", "bad.s:2:"},
                                           {"asm bad.s", "bad.s:2:"}}) {
        const Result result = multimax(arguments);
        CHECK(result.status == 1);
        CHECK_THAT(result.err, StartsWith(place));
    }
    CHECK(!(multimax.has("bad.pcode") || multimax.has("bad.out")));
}

TEST_CASE("Failure, deadlock and the time limit have their statuses, and still give statistics") {
    const Multimax multimax;
    multimax.write("stuck.joyce", "type t = [s]; agent main; var c: t; begin +c; c!s end;");
    CHECK(multimax.stats("double.joyce </dev/null", 3).at("outcome") == "failure");
    CHECK_THAT(multimax.read(".err"), StartsWith("double.joyce:2: run-time failure: input"));
    CHECK(multimax.stats("stuck.joyce", 4).at("outcome") == "deadlock");
    CHECK(multimax.stats("loop.joyce --max-time 0.25", 5).at("simulated_us").get<double>() ==
          Approx(250000).margin(50));
    CHECK(multimax.stats("loop.joyce --max-time 1e-9", 5).at("program_us") == 0);
}

TEST_CASE("The statistics have every key, and add up") {
    const Multimax multimax;
    multimax.write("pair.joyce", R"(type t = [s]; agent a(c: t); begin c!s; c!s; c!s end;
        agent main; var c: t; begin +c; a(c); c?s; c?s; c?s; console!writeln end;)");
    const std::string arguments = "pair.joyce -p 2 --set machine.cpus=3";
    nlohmann::json stats = multimax.stats(arguments);
    CHECK(
        stats.at("joyce") ==
        nlohmann::json{{"agents", 2}, {"channels", 1}, {"communications", 3}, {"failed_polls", 0}});
    CHECK(stats.at("processors") == 2);
    CHECK(stats.at("config").at("machine.cpus") == 3);
    CHECK(stats.at("program_us") > 0);
    CHECK(stats.at("simulated_us") > stats.at("program_us"));
    CHECK(stats.at("host_seconds") > 0);
    REQUIRE(stats.at("cpus").size() == 3);
    for (const char* key :
         {"instructions", "cache_hits", "cache_misses", "invalidations", "bus_wait_us",
          "lock_wait_us", "idle_us", "memory_wait_us", "system_us"}) {
        INFO(key);
        double sum = 0;
        for (const nlohmann::json& cpu : stats.at("cpus"))
            sum += cpu.at(key).get<double>();
        CHECK(sum > 0);
        if (stats.contains(key))
            CHECK(stats.at(key) == sum);
    }
    for (const char* key : {"reads", "writes", "interlocked", "utilization"})
        CHECK(stats.at("in_program").at("bus").at(key) > 0);
    CHECK(stats.at("bus").at("utilization") < 1);

    const auto again = [&](const std::string& more) {
        nlohmann::json other = multimax.stats(arguments + more);
        other["host_seconds"] = stats.at("host_seconds");
        return other;
    };
    CHECK(again("") == stats);
    CHECK(again(" --exact") == stats);
    CHECK(again(" --seed 7") != stats);
    CHECK(again(" --seed 010") == again(" --seed 10"));
    CHECK(multimax.stats("exit.s").at("instructions") >= 3);
}

TEST_CASE("Settings come from files in order, and then from --set") {
    const Multimax multimax;
    multimax.write("a.toml", "cpu.mhz = 10\ncache.kbytes = 8\nmemory.mbytes = 2");
    multimax.write("b.toml", "cpu.mhz = 20\ncache.kbytes = 16");
    const std::string options = "--set cpu.mhz=30 --config a.toml --config b.toml";
    const nlohmann::json config = multimax.stats(options + " exit.s").at("config");
    CHECK(config.at("cpu.mhz") == 30);
    CHECK(config.at("cache.kbytes") == 16);
    CHECK(config.at("memory.mbytes") == 2);
    CHECK(multimax("config --toml >all.toml " + options).status == 0);
    CHECK(multimax.stats("exit.s --config all.toml").at("config") == config);
    const std::string table = multimax("config").out;
    for (const auto& item : config.items())
        CHECK_THAT(table, Contains("\n" + item.key() + " "));
    CHECK_THAT(table, Catch::Matches(R"([^]*\nbus.cycle_ns +80 ns +sourced +Nanobus[^]*)"));
}

TEST_CASE("Compile writes P-code that runs, or a listing") {
    const Multimax multimax;
    CHECK_THAT(multimax("compile double.joyce --list").out,
               Contains("io!writeint(2 * i)") && Contains("multiply"));
    CHECK(!multimax.has("double.pcode"));
    CHECK(multimax("compile double.joyce").status == 0);
    CHECK(multimax("run double.pcode").out == "42");
    CHECK(multimax("compile double.joyce -o plain").status == 0);
    CHECK_THAT(multimax("run plain </dev/null").err, StartsWith("double.joyce:2:"));
    CHECK_THAT(multimax("disasm plain").out, Contains("multiply"));

    multimax.write("lib/part.joyce", "agent part; var i: integer;\n\nbegin i := 1 div i end;");
    multimax.write("user.joyce", "use part; agent main; begin part end;");
    CHECK(multimax("compile user.joyce").status == 1);
    CHECK(multimax("compile -I lib user.joyce").status == 0);
    CHECK_THAT(multimax("run -I lib user.joyce").err, StartsWith("lib/part.joyce:3: run-time"));
}

TEST_CASE("Asm writes an executable or bare bytes, and disasm reverses it") {
    const Multimax multimax;
    CHECK(multimax("asm exit.s").status == 0);
    CHECK_THAT(multimax.read("exit.out"), StartsWith("\x54\x01"));
    CHECK(multimax("run exit.out").status == 0);
    CHECK_THAT(multimax("disasm exit.out").out, Contains("start:") && Contains("svc"));
    CHECK_THAT(multimax("asm exit.s --list").out, Contains("svc"));
    multimax.write("raw.s", "nop; svc");
    CHECK(multimax("asm raw.s --raw").status == 0);
    CHECK(multimax.read("raw.bin") == "\xA2\xE2");
    CHECK(multimax("disasm --raw raw.bin >back.s").status == 0);
    CHECK(multimax("asm back.s --raw -o back").status == 0);
    CHECK(multimax.read("back") == "\xA2\xE2");
}

TEST_CASE("An assembly program opens a file only with leave") {
    const Multimax multimax;
    // Exits with 0, or with open's error number.
    const std::string source = R"(start: movd 0644, tos; movd {}, tos; addr name, tos
        addr 0(sp), r1; movqd 5, r0; svc; bcs 1f; movqd 0, r0
1:      movd r0, tos; addr 0(sp), r1; movqd 1, r0; svc
name:   .asciz "{}")";
    multimax.write("get.s", fmt::format(fmt::runtime(source), "0", "in"));
    multimax.write("put.s", fmt::format(fmt::runtime(source), "01001", "new"));
    CHECK(multimax("run get.s").err == "get.s: exited with status 13\n");
    CHECK(multimax("run get.s --allow-read in").status == 0);
    CHECK(multimax("run put.s --allow-read new").status == 3);
    CHECK(!multimax.has("new"));
    CHECK(multimax("run put.s --allow-write new").status == 0);
    CHECK(multimax.has("new"));
}

TEST_CASE("No output overwrites an input") {
    const Multimax multimax;
    multimax.write("part.joyce", "agent part; begin end;");
    multimax.write("user.joyce", "use part; agent main; begin part end;");
    multimax.write("a.toml", "cpu.mhz = 10");
    multimax.write("data", "1");
    std::filesystem::create_symlink("user.joyce", multimax.path("link"));
    std::filesystem::create_directory_symlink(".", multimax.path("here"));
    for (const auto& [arguments, file] :
         {std::pair{"run user.joyce --output user.joyce", "user.joyce"},
          {"run user.joyce --stats link", "user.joyce"},
          {"run user.joyce --output ./part.joyce", "part.joyce"},
          {"run double.joyce --input data --output data", "data"},
          {"run double.joyce --output data <data", "data"},
          {"run exit.s --allow-read data --output data", "data"},
          {"run exit.s --allow-write data --stats data", "data"},
          {"run exit.s --config a.toml --stats a.toml", "a.toml"},
          {"run exit.s --output new --stats here/new", "in"},
          {"compile user.joyce -o link", "user.joyce"},
          {"compile user.joyce -o part.joyce", "part.joyce"},
          {"asm exit.s -o exit.s", "exit.s"}}) {
        INFO(arguments);
        const std::string before = multimax.read(file);
        const Result result = multimax(arguments);
        CHECK(result.status == 2);
        CHECK_THAT(result.err, Contains("would overwrite"));
        CHECK(multimax.read(file) == before);
    }
    CHECK(multimax("run exit.s --output /dev/null --stats /dev/null </dev/null").status == 0);
}

TEST_CASE("A terminal gets a summary, on a line of its own") {
    const Multimax multimax;
    const Result result = multimax.onTerminal("run double.joyce --input in");
    CHECK(result.status == 0);
    CHECK_THAT(result.out, Contains("42\r\n"));
    for (const char* row : {"simulated time", "instructions", "hit rate", "bus load", "real time"})
        CHECK_THAT(result.out, Contains(row));
    CHECK(multimax.onTerminal("run double.joyce --input in --quiet").out == "42");
    CHECK_THAT(multimax("run double.joyce --summary").err, Contains("bus load"));
}

TEST_CASE("A long run shows progress on a terminal, and Ctrl-C ends it in good order") {
    const Multimax multimax;
    const Result result =
        multimax.onTerminal("run loop.joyce --stats s.json --max-time 5000", "s simulated");
    CHECK(result.status == 130);
    CHECK_THAT(result.out, Contains("\r\033[Kinterrupted") && Contains("bus load"));
    CHECK(nlohmann::json::parse(multimax.read("s.json")).at("outcome") == "interrupted");
}

TEST_CASE("A closed standard file does not lead to another file") {
    const Multimax multimax;
    multimax.write("both", "4 ");
    CHECK(multimax("run double.joyce <>both >&-").status == 3);
    CHECK(multimax.read("both") == "4 ");
    CHECK(multimax("run double.joyce --output result <&- 2>&-").status == 3);
    CHECK(multimax.read("result").empty());
}
