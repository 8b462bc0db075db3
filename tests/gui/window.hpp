// Drives the real window, on an X server of its own.
#pragma once

#include "tests/shell.hpp"

#include <algorithm>
#include <chrono>
#include <csignal>
#include <functional>
#include <optional>
#include <thread>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace multimax::testing {

// Only a failing test waits this long.
inline bool eventually(const std::function<bool()>& holds) {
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
#ifdef __linux__
            prctl(PR_SET_PDEATHSIG, signal_);
#endif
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

    bool ended() {
        return ended_ = ended_ || waitpid(id_, &status, WNOHANG) == id_;
    }

    void send(int signal) const {
        kill(id_, signal);
    }

    int status = -1;

private:
    int signal_;
    pid_t id_;
    bool ended_ = false;
};

class Window {
public:
    using json = nlohmann::json;

    // `layout` is an argument for setxkbmap.
    Window(const Shell& folder, const std::string& arguments, const std::string& size = "1280x720",
           const std::string& layout = "")
        : folder_(folder),
          // -r: a key that is held up on a busy host must not repeat.
          server_(
              fmt::format("exec Xvfb -displayfd 3 -screen 0 {}x24 -nolisten tcp -noreset -r 3>'{}'",
                          size, folder.write("display", "")),
              SIGTERM) {
        REQUIRE(eventually(
            [&] { return readFile(folder.path("display")).ends_with('\n') || server_.ended(); }));
        INFO("this test needs Xvfb and xdotool");
        REQUIRE_FALSE(server_.ended());
        display_ = std::stoi(readFile(folder.path("display")));
        if (!layout.empty())
            onDisplay("setxkbmap " + layout);
        std::filesystem::remove(folder.path("state.json"));
        program_.emplace(
            fmt::format("cd '{}' && DISPLAY=:{} SDL_VIDEODRIVER=x11 SDL_RENDER_DRIVER=software "
                        "SDL_FRAMEBUFFER_ACCELERATION=0 XMODIFIERS= "
                        "MULTIMAX_GUI_STATE=state.json exec '{}' gui --size {} {}",
                        folder.path(), display_, MULTIMAX, size, arguments),
            SIGKILL);
        await("a frame", [](const json& state) { return state.value("paused", true); });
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
    void type(const std::string& text) const { xdotool("type --delay 20 -- '" + text + "'"); }

    // The window finds all of the events waiting at once, as after a slow frame.
    void whileStopped(const std::function<void()>& act) {
        program_->send(SIGSTOP);
        act();
        program_->send(SIGCONT);
    }

    bool exitsWell() {
        return eventually([&] { return program_->ended(); }) && program_->status == 0;
    }

    void send(int signal) const { program_.value().send(signal); }
    void endDisplay() const { server_.send(SIGTERM); }

    void xdotool(const std::string& arguments) const { onDisplay("xdotool " + arguments); }

    // Runs a program that must succeed, and returns its output.
    std::string onDisplay(const std::string& command) const {
        const Finished done = folder_.script(
            fmt::format("DISPLAY=:{} LC_ALL=C.UTF-8 timeout 90 {}", display_, command));
        INFO(command << ": " << done.err);
        REQUIRE(done.status == 0);
        return done.out;
    }

private:
    const Shell& folder_;
    Child server_;
    int display_ = 0;
    std::optional<Child> program_;
};

} // namespace multimax::testing
