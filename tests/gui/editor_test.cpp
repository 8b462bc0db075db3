// The editor in the real window, with real clicks and keys.
#include "tests/gui/window.hpp"

namespace multimax::testing {
namespace {

std::string repeated(const std::string& text, int times) {
    std::string whole;
    while (times-- > 0)
        whole += text;
    return whole;
}

void saveEdits(Window& window) {
    window.await({{"modified", true}});
    window.press("ctrl+s");
    window.await({{"modified", false}});
}

void awaitSelection(Window& window, std::size_t anchor, std::size_t caret) {
    window.await({{"anchor", anchor}, {"caret", caret}});
}

// The caret's place on the screen, once it is at this offset.
std::string caretPlace(Window& window, std::size_t offset) {
    const nlohmann::json place =
        window.await({{"caret", offset}, {"typing", true}}).at("controls").at("caret");
    return fmt::format("{} {}", place[0].get<int>(), place[1].get<int>());
}

} // namespace

TEST_CASE("editor: any text survives a click, an erasure and the clipboard") {
    const Shell folder;
    const std::string text =
        "{ 🙂 𝄞 " + std::string(1, '\0') + " }\r\n" + repeated("{ ≤ }\r\n", 300);
    folder.write("a##b%s.joyce", "\xEF\xBB\xBF" + text);
    Window window(folder, "'a##b%s.joyce' -p 1 --view edit");
    window.click("text");
    window.press("ctrl+a BackSpace");
    window.await({{"modified", true}, {"program", "a##b%s.joyce"}});
    window.press("ctrl+z");
    window.await({{"modified", false}, {"caret", text.size()}});
    for (const auto& [key, copies] : {std::pair{"ctrl+x", 0},
                                      {"ctrl+v", 1},
                                      {"ctrl+v", 2},
                                      {"ctrl+z", 1},
                                      {"ctrl+shift+z", 2},
                                      {"ctrl+z", 1},
                                      {"ctrl+y", 2}}) {
        window.press(key);
        awaitSelection(window, copies * text.size(), copies * text.size());
    }
    saveEdits(window);
    CHECK(folder.read("a##b%s.joyce") == "\xEF\xBB\xBF" + text + text);
}

TEST_CASE("editor: a Latin-1 file stays so, until the user agrees to UTF-8") {
    const Shell folder;
    folder.write("old.joyce", "  { caf\xE9 }\r\n");
    // This layout has keys for Cyrillic letters.
    Window window(folder, "old.joyce -p 1 --view edit", "1280x720", "ru");
    window.press("End Return 1 Tab");
    awaitSelection(window, 17, 17);
    window.click("Save");
    window.await({{"modified", false}});
    const std::string saved = "  { caf\xE9 }\r\n  1\t\r\n";
    CHECK(folder.read("old.joyce") == saved);

    window.press("Cyrillic_zhe");
    window.await({{"modified", true}});
    window.click("Save");
    window.await({{"dialog", "Change the encoding?"}});
    window.click("Cancel");
    window.await({{"dialog", ""}, {"modified", true}});
    CHECK(folder.read("old.joyce") == saved);
    window.click("Save");
    window.click("Save as UTF-8");
    window.await({{"modified", false}});
    CHECK(folder.read("old.joyce") == "  { café }\r\n  1\tж\r\n");
}

TEST_CASE("editor: the mouse selects, and an error's mark is where a click on it leads") {
    const Shell folder;
    const std::string text = "agent a;\nbegin\n\t\t{é} missing := 1\nend.\n";
    const std::size_t word = text.find("missing");
    folder.write("a.joyce", text);
    Window window(folder, "a.joyce -p 1 --view edit");
    const std::string start = caretPlace(window, 0);
    window.click("error 1");
    const std::string atWord = caretPlace(window, word);
    const nlohmann::json controls = window.await({{"caret", word}})["controls"];
    const int halfCell = controls["error mark"][0].get<int>() - controls["caret"][0].get<int>();
    CHECK((halfCell > 0 && halfCell < 8));
    CHECK(controls["error mark"][1] == controls["caret"][1]);

    window.xdotool("mousemove " + start + " mousedown 1");
    awaitSelection(window, 0, 0);
    window.xdotool("mousemove " + atWord);
    awaitSelection(window, 0, word);
    window.xdotool("mouseup 1");

    // On a busy host, quick clicks may not arrive as such, so they are tried again.
    const auto clickUntil = [&](int clicks, std::size_t anchor, std::size_t caret) {
        window.await("a selection by clicks", [&](const nlohmann::json& state) {
            if (state["anchor"] == anchor && state["caret"] == caret)
                return true;
            window.xdotool(fmt::format("click --delay 10 --repeat {} 1 sleep 0.5", clicks));
            return false;
        });
    };
    clickUntil(2, word, word + 7);
    clickUntil(3, text.find('\t'), text.find("end"));
}

TEST_CASE("editor: find and scroll in a long, wide text on a tall screen") {
    const Shell folder;
    const std::string half = repeated(std::string(142, 'w') + "\n", 5000);
    const std::string text =
        "{" + half + std::string(100'000, 'w') + "Needle\n" + half + "needle }";
    folder.write("long.joyce", text);
    Window window(folder, "long.joyce -p 1 --view edit", "1080x1920");
    const std::size_t first = text.find("Needle");
    const std::size_t second = text.find("needle");
    const auto awaitInView = [&](std::size_t match) {
        const nlohmann::json caret =
            window.await({{"anchor", match}, {"caret", match + 6}})["controls"]["caret"];
        CHECK((caret[0] > 0 && caret[0] < 1080 && caret[1] > 0 && caret[1] < 1920));
    };
    window.press("ctrl+f");
    window.type("needle");
    window.press("Escape");
    awaitInView(first);
    window.press("F3");
    awaitInView(second);
    window.press("shift+F3");
    awaitInView(first);
    CHECK(window.await({{"anchor", first}})["modified"] == false);

    window.press("ctrl+Home");
    awaitSelection(window, 0, 0);
    window.click("lines");
    window.click("text");
    const nlohmann::json state =
        window.await("a caret further on", [](const auto& now) { return now["caret"] > 0; });
    const auto line = std::count(text.begin(), text.begin() + state["caret"].get<int>(), '\n');
    CHECK((line > 4950 && line < 5050));
}

TEST_CASE("editor: F5 keeps a breakpoint on its line, and tells when the line is gone") {
    const Shell folder;
    folder.write("a.joyce", "agent a(io: system); begin\nio!writeint(1);\nio!writeint(2)\nend.");
    Window window(folder, "a.joyce -p 1 --view joyce");
    window.click("line 3");
    window.click("Edit");
    window.press("Return Return F5");
    window.await("the breakpoint", [](const nlohmann::json& state) {
        return state["notice"].get<std::string>().starts_with("a.joyce:5: breakpoint");
    });
    window.press("ctrl+8 Down Down shift+Down Delete F5");
    window.await("the end, and word of the breakpoint", [](const nlohmann::json& state) {
        return state["notice"].get<std::string>().starts_with("The program has finished") &&
               state["controls"].contains("breakpoint changes");
    });
}

TEST_CASE("editor: a new program is kept through New, a failed save and a signal") {
    const Shell folder;
    const std::string text = "agent a(io: system); begin io!writeint(5) end.";
    Window window(folder, "example:hello -p 1");
    window.press("ctrl+n");
    window.await({{"program", "untitled.joyce"}, {"view", "edit"}, {"errors", 0}});
    window.type(text);
    window.press("F5");
    window.await({{"output", "5"}});

    window.press("ctrl+n");
    window.click("Save them");
    window.await({{"dialog", "Save as"}});
    window.type("missing/a.joyce");
    window.press("Return");
    window.click("OK");
    window.await({{"dialog", "Save as"}, {"modified", true}});
    window.press("Escape");
    window.await({{"dialog", ""}, {"modified", true}});

    for (const int signal : {SIGTERM, SIGINT, SIGHUP}) {
        window.send(signal);
        window.await({{"dialog", "Unsaved edits"}});
        CHECK(folder.read("untitled.unsaved.joyce") == text);
        window.press("Escape");
        window.await({{"dialog", ""}});
        CHECK_FALSE(folder.has("untitled.unsaved.joyce"));
    }
    window.endDisplay();
    CHECK_FALSE(window.exitsWell());
    CHECK(folder.read("untitled.unsaved.joyce") == text);
}

TEST_CASE("editor: the program's input keeps its characters and line ends") {
    const Shell folder;
    folder.write("input", "🙂\r\n");
    folder.write("echo.joyce", "agent a(io: system); var c: char; i: integer; begin i := 0;\n"
                               "while i < 7 do begin io?read(c); io!write(c); i := i + 1 end end.");
    Window window(folder, "echo.joyce -p 1 --input input --view settings");
    window.click("input");
    window.await({{"typing", true}});
    window.type("x");
    window.click("Use this input");
    window.click("Run");
    window.await({{"output", "🙂\r\nx"}});
}

} // namespace multimax::testing
