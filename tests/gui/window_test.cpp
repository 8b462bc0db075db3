// The real window, on an X server of its own, with real clicks and keys.
#include "tests/catch.hpp"
#include "tests/scratch_folder.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <csignal>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

namespace multimax::testing {
namespace {

using nlohmann::json;

// Only a failing test waits this long.
bool eventually(const std::function<bool()>& holds) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(90);
    for (; std::chrono::steady_clock::now() < deadline;
         std::this_thread::sleep_for(std::chrono::milliseconds(5)))
        if (holds())
            return true;
    return false;
}

class Child {
public:
    Child(const std::string& command, int endingSignal) : signal_(endingSignal), id_(fork()) {
        if (id_ == 0) {
            prctl(PR_SET_PDEATHSIG, signal_);
            execl("/bin/sh", "sh", "-c", command.c_str(), nullptr);
            _exit(127);
        }
        REQUIRE(id_ > 0);
    }
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    ~Child() {
        if (!ended()) {
            kill(id_, signal_);
            waitpid(id_, nullptr, 0);
        }
    }

    bool ended() { return ended_ = ended_ || waitpid(id_, &status, WNOHANG) == id_; }

    int status = -1;

private:
    int signal_;
    pid_t id_;
    bool ended_ = false;
};

class Window {
public:
    Window(const ScratchFolder& folder, const std::string& arguments)
        : folder_(folder),
          // -r: a key that is held up on a busy host must not repeat.
          server_(
              fmt::format(
                  "exec Xvfb -displayfd 3 -screen 0 1280x720x24 -nolisten tcp -noreset -r 3>'{}'",
                  folder.write("display", "")),
              SIGTERM) {
        REQUIRE(eventually(
            [&] { return readFile(folder.path("display")).ends_with('\n') || server_.ended(); }));
        INFO("this test needs Xvfb and xdotool");
        REQUIRE_FALSE(server_.ended());
        display_ = std::stoi(readFile(folder.path("display")));
        program_.emplace(
            fmt::format("cd '{}' && DISPLAY=:{} SDL_VIDEODRIVER=x11 SDL_RENDER_DRIVER=software "
                        "SDL_FRAMEBUFFER_ACCELERATION=0 XMODIFIERS= "
                        "MULTIMAX_GUI_STATE=state.json exec '{}' gui --size 1280x720 {}",
                        folder.path(), display_, MULTIMAX, arguments),
            SIGKILL);
        await({{"paused", true}});
        xdotool("search --sync --name Multimax windowfocus --sync");
    }

    // Until the window reports a state that passes the test, which is returned.
    json await(const std::string& what, const std::function<bool(const json&)>& test) {
        json state;
        const bool passed = eventually([&] {
            if (std::filesystem::exists(folder_.path("state.json")))
                state = json::parse(readFile(folder_.path("state.json")));
            return program_->ended() || (!state.is_null() && test(state));
        });
        INFO("waiting for " << what << " in " << state.dump());
        REQUIRE((passed && !program_->ended()));
        return state;
    }

    json await(const json& wanted) {
        return await(wanted.dump(), [&](const json& state) {
            return std::ranges::all_of(wanted.items(), [&](const auto& item) {
                return state.value(item.key(), json()) == item.value();
            });
        });
    }

    // A dialog may move in its first frames, so the pointer follows until both are at rest.
    void click(const std::string& control) {
        await("the control " + control, [&](const json& state) {
            const json place = state["controls"].value(control, json());
            if (!place.is_null() && place != state["pointer"])
                xdotool(fmt::format("mousemove {} {}", place[0].get<int>(), place[1].get<int>()));
            return !place.is_null() && place == state["pointer"];
        });
        xdotool("click --delay 0 1");
    }

    // SDL takes a release and a press within 2 ms for a repeat.
    void press(const std::string& keys) const { xdotool("key --delay 20 " + keys); }
    void type(const std::string& text) const { xdotool("type --delay 20 '" + text + "'"); }

    bool exitsWell() {
        return eventually([&] { return program_->ended(); }) && program_->status == 0;
    }

private:
    void xdotool(const std::string& arguments) const {
        INFO("xdotool " << arguments);
        REQUIRE(std::system(fmt::format("DISPLAY=:{} timeout 90 xdotool {}", display_, arguments)
                                .c_str()) == 0);
    }

    const ScratchFolder& folder_;
    Child server_;
    int display_ = 0;
    std::optional<Child> program_;
};

// Until it is paused with more of something than it had.
json awaitMore(Window& window, const char* key, const json& before) {
    return window.await(key, [&](const json& state) {
        return state["paused"] == true && state[key] > before[key];
    });
}

} // namespace

TEST_CASE("open an example, run, pause, step, go back, change p and quit") {
    const ScratchFolder folder;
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
                                      {"Joyce", "joyce"},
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

    REQUIRE(std::system(fmt::format("cd '{}' && '{}' run example:philosophers -p 2 --set "
                                    "cache.kbytes=4 --stats stats >output </dev/null",
                                    folder.path(), MULTIMAX)
                            .c_str()) == 0);
    CHECK(state["output"] == readFile(folder.path("output")));
    CHECK(state["program_us"].get<double>() ==
          Approx(json::parse(readFile(folder.path("stats")))["program_us"].get<double>())
              .epsilon(1e-7));

    window.click("Reset");
    window.await({{"paused", true}, {"time_us", 0}, {"output", ""}});
    window.press("ctrl+q");
    CHECK(window.exitsWell());
}

TEST_CASE("stop at a breakpoint, use the console, and edit without losing anything") {
    const ScratchFolder folder;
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
    window.await({{"errors", 0}, {"view", "machine"}, {"output", "678"}});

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

TEST_CASE("save an example under a name, and open a file from the browser") {
    const ScratchFolder folder;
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
