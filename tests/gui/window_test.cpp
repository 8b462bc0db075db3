// The real window, with real clicks and keys.
#include "tests/gui/window.hpp"

namespace multimax::testing {
namespace {

using nlohmann::json;

// Until it is paused with more of something than it had.
json awaitMore(Window& window, const char* key, const json& before) {
    return window.await(key, [&](const json& state) {
        return state["paused"] == true && state[key] > before[key];
    });
}

} // namespace

TEST_CASE("open an example, run, pause, step, go back, change p and quit") {
    const Shell folder;
    Window window(folder, "");
    window.await({{"dialog", "Pick a program"}});
    window.click("philosophers.joyce");
    window.await({{"dialog", ""},
                  {"program", "philosophers.joyce"},
                  {"paused", true},
                  {"time_us", 0},
                  {"processors", 18}});

    // So slowly that no hold-up on the host lets the program finish.
    window.press("bracketleft bracketleft bracketleft bracketleft bracketleft");
    window.await({{"speed", "10 transactions/s"}});
    window.click("Run");
    window.await("some time", [](const json& state) {
        return state["time_us"] > 0 && state["transactions"] > 2;
    });
    window.click("Pause");
    json state = window.await({{"paused", true}});

    window.click("Instruction");
    CHECK(awaitMore(window, "steps", state)["steps"] == state["steps"].get<int>() + 1);
    state = window.await({{"paused", true}});
    window.click("Communication");
    CHECK(awaitMore(window, "communications", state)["communications"] ==
          state["communications"].get<int>() + 1);
    state = window.await({{"paused", true}});
    window.press("b");
    state = awaitMore(window, "transactions", state);
    window.press("shift+i");
    window.await({{"steps", state["steps"].get<int>() - 1}});

    const double furthest = state["time_us"];
    const json communications = state["communications"];
    window.click("time");
    state = window.await("an earlier time", [&](const json& now) {
        return now["paused"] == true && now["time_us"] < 0.9 * furthest;
    });
    CHECK(state["time_us"].get<double>() == Approx(furthest / 2).epsilon(0.02));
    CHECK(state["communications"] < communications);

    for (const auto& [title, name] : {std::pair{"Caches", "caches"},
                                      {"Bus", "bus"},
                                      {"Source", "source"},
                                      {"CPU", "cpu"},
                                      {"Settings", "settings"}}) {
        window.click(title);
        window.await({{"view", name}, {"time_us", state["time_us"]}});
    }
    window.click("cache.kbytes=4");
    window.await({{"cache_kbytes", 4}, {"paused", true}, {"time_us", 0}});
    window.click("processors");
    window.click("p=2");
    window.await({{"processors", 2}, {"paused", true}});
    window.press("ctrl+1 bracketright bracketright bracketright bracketright bracketright "
                 "bracketright bracketright space");
    state = window.await("the end", [](const json& now) {
        return now["notice"].get<std::string>().starts_with("The program has finished");
    });

    const Finished run =
        folder.multimax("run example:philosophers -p 2 --set cache.kbytes=4 --stats stats");
    REQUIRE(run.status == 0);
    CHECK(state["output"] == run.out);
    CHECK(state["program_us"].get<double>() ==
          Approx(folder.json("stats")["program_us"].get<double>()).epsilon(1e-7));

    window.click("Reset");
    window.await({{"paused", true}, {"time_us", 0}, {"output", ""}});
    window.press("ctrl+q");
    CHECK(window.exitsWell());
}

TEST_CASE("stop at a breakpoint, use the console, and edit without losing anything") {
    const Shell folder;
    const std::string source =
        "agent main(io: system);\nbegin\n  io!writeint(6);\n  io!writeint(7)\nend;\n";
    folder.write("mine.joyce", source);
    Window window(folder, "mine.joyce -p 2 --view joyce");
    window.click("line 4");
    window.click("Run");
    window.await("the breakpoint", [](const json& state) {
        return state["notice"].get<std::string>().starts_with("mine.joyce:4: breakpoint");
    });

    window.click("Console");
    window.await({{"view", "console"}, {"typing", true}});
    window.type("joyce mine.joyce");
    window.press("Return");
    window.await("the job's output", [](const json& state) {
        return state["console"].get<std::string>().find("mine.joyce\n67") != std::string::npos;
    });

    window.click("Edit");
    window.await({{"view", "edit"}, {"typing", false}});
    window.click("text");
    window.await({{"typing", true}});
    window.type("oops");
    window.press("Escape F5");
    window.await({{"errors", 1}, {"modified", true}, {"view", "edit"}});
    window.press("BackSpace BackSpace BackSpace BackSpace Up Up End BackSpace");
    window.type("8)");
    window.press("F5");
    window.await({{"errors", 0}, {"view", "machine"}, {"paused", true}, {"output", "6"}});
    window.click("Run");
    window.await({{"output", "678"}});

    window.press("ctrl+q");
    window.await({{"dialog", "Unsaved edits"}});
    window.click("Cancel");
    window.await({{"dialog", ""}, {"modified", true}});
    CHECK(readFile(folder.path("mine.joyce")) == source);
    window.press("ctrl+q");
    window.click("Save them");
    CHECK(window.exitsWell());
    CHECK_THAT(readFile(folder.path("mine.joyce")), Catch::Contains("io!writeint(78)\nend;\n"));
}

TEST_CASE("an assembly program stops at a clicked line, which an edit moves") {
    const Shell folder;
    folder.write("a.s", "start: nop\nagain: addqd 1, r3\n  br again\n");
    Window window(folder, "a.s -p 1 --set machine.cpus=1 --view source");
    window.click("line 3");
    window.click("Run");
    window.await({{"notice", "a.s:3: breakpoint, on CPU 0"}});
    window.press("ctrl+8");
    window.type(".byte 1 << 64");
    window.press("Return F5");
    window.await({{"notice", "a.s:4: breakpoint, on CPU 0"}, {"warnings", 1}, {"errors", 0}});

    // The CPU view has the source too, and a field in which letters are no shortcuts.
    window.press("ctrl+5");
    window.click("line 4");
    window.click("break at");
    window.type("again");
    window.press("Return");
    window.click("Run");
    window.await({{"notice", "a.s:3: breakpoint, on CPU 0"}, {"typing", false}});
}

TEST_CASE("save an example under a name, and open a file from the browser") {
    const Shell folder;
    folder.write("other.joyce", "agent other; begin end;");
    Window window(folder, "example:hello -p 1");
    window.await({{"program", "hello.joyce"}, {"paused", true}});
    window.click("Machine");
    window.press("ctrl+s");
    window.await({{"dialog", "Save as"}});
    window.click("Save here");
    window.await({{"dialog", ""}});
    CHECK(readFile(folder.path("hello.joyce")) == readFile(SOURCE_DIR "/examples/hello.joyce"));

    window.click("program");
    window.click("Open a file…");
    window.await({{"dialog", "Open a file"}});
    window.click("file name");
    window.await({{"typing", true}});
    window.type("other.joyce");
    window.press("Return");
    window.await({{"dialog", ""}, {"program", "other.joyce"}});
    window.press("ctrl+q");
    CHECK(window.exitsWell());
}

} // namespace multimax::testing
