// The real window: what is typed, on several layouts, and what the desktop sees of it.
#include "tests/gui/window.hpp"

namespace multimax::testing {
namespace {

// X11's codes for the keys in these places on an American keyboard, whatever the layout.
namespace place {
const std::string control = "37";
const std::string shift = "50";
const std::string altGr = "108";
const std::string numLock = "77";
const std::string two = "11";
const std::string six = "15";
const std::string eight = "17";
const std::string nine = "18";
const std::string zero = "19";
const std::string q = "24";
const std::string i = "31";
const std::string leftBracket = "34";
const std::string rightBracket = "35";
const std::string a = "38";
const std::string s = "39";
const std::string m = "58";
const std::string keypad3 = "89";
const std::string keypad4 = "83";
const std::string keypadMinus = "82";
const std::string keypadPlus = "86";
const std::string keypadEnter = "104";
} // namespace place

void pressWith(const Window& window, const std::string& modifier, const std::string& key) {
    window.xdotool(fmt::format("keydown {0} key {1} keyup {0}", modifier, key));
}

void awaitConsole(Window& window, const std::string& text) {
    window.await(text, [&](const nlohmann::json& state) {
        return state.value("console", "").find(text) != std::string::npos;
    });
}

constexpr const char* quickStart = "example:hello -p 2 --set machine.cpus=2";

} // namespace

TEST_CASE("what is typed in the console goes to its line, wherever the last click was") {
    const Shell folder;
    Window window(folder, quickStart);
    window.press("i");
    const nlohmann::json before = window.await("a step", [](const nlohmann::json& state) {
        return state["paused"] == true && state["time_us"] > 0;
    });
    window.press("ctrl+6");
    window.type("fir");
    window.click("transcript");
    window.type("st");
    window.press("Tab");
    window.type("brick");
    window.press("Return");
    window.type("second");
    window.press("Return");
    awaitConsole(window, "firstbrick\n");
    awaitConsole(window, "% second\n");
    window.press("Up Up");
    window.type("s");
    window.press("Return");
    awaitConsole(window, "firstbricks\n");
    window.await({{"steps", before["steps"]}, {"paused", true}});
}

TEST_CASE("keys that arrive within one frame keep their order") {
    const Shell folder;
    Window window(folder, std::string(quickStart) + " --view console");
    window.await({{"typing", true}});
    window.whileStopped([&] { window.press("a Home b End c Left d Return e ctrl+a f g Return"); });
    awaitConsole(window, "badc\n");
    awaitConsole(window, "% fg\n");
}

TEST_CASE("a text field keeps characters above U+FFFF") {
    const Shell folder;
    const std::string input = "\U0001F680 \u3400 \uE000 ж\n";
    folder.write("input", input);
    Window window(folder, std::string(quickStart) + " --view settings --input input");
    window.click("input");
    window.await({{"typing", true}});
    window.press("ctrl+a ctrl+c ctrl+End ctrl+v");
    window.click("Use this input");
    window.await({{"input", input + input}});

    window.press("ctrl+6 ctrl+v Return");
    awaitConsole(window, "\U0001F680 \u3400 \uE000 ж");
}

TEST_CASE("the seed is a whole number") {
    const Shell folder;
    Window window(folder, std::string(quickStart) + " --view settings");
    for (const char* typed : {"42", "-1"}) {
        window.click("seed");
        window.await({{"typing", true}});
        window.type(typed);
        window.press("Return");
        window.await({{"seed", 42}, {"typing", false}});
    }
    window.click("OK");
    window.await({{"seed", 42}, {"dialog", ""}});
}

TEST_CASE("a setting's field gives up the keys and what was typed, unless Enter is pressed") {
    const Shell folder;
    Window window(folder, std::string(quickStart) + " --view settings");
    window.click("machine.cpus");
    window.type("1");
    window.press("Escape");
    window.await({{"typing", false}, {"processors", 2}});
    window.click("seed");
    window.type("7");
    window.click("machine.cpus");
    window.type("3");
    window.press("Return");
    window.await({{"typing", false}, {"processors", 3}, {"seed", 0}});
}

TEST_CASE("shortcuts and typing on a Russian keyboard") {
    const Shell folder;
    Window window(folder, quickStart, "1280x720", "ru");
    window.press(place::i);
    window.await("a step", [](const nlohmann::json& state) { return state["time_us"] > 0; });
    window.press(place::leftBracket);
    window.await({{"speed", "1/100 of real time"}});
    pressWith(window, place::control, place::s);
    window.await({{"dialog", "Save as"}});
    window.click("Cancel");
    window.await({{"dialog", ""}});

    pressWith(window, place::control, place::six);
    window.press(place::q);
    pressWith(window, place::control, place::a); // selects the letter, which the next replaces
    window.press(place::s + " " + place::m + " Return");
    awaitConsole(window, "% ыь\n");
}

TEST_CASE("shortcuts and typing on a German keyboard") {
    const Shell folder;
    Window window(folder, quickStart, "1280x720", "de");
    const nlohmann::json speed = window.await({{"paused", true}})["speed"];
    pressWith(window, place::altGr, place::eight);
    window.await({{"speed", "1/100 of real time"}});
    window.press(place::leftBracket); // ü
    pressWith(window, place::altGr, place::nine);
    pressWith(window, place::control, place::rightBracket); // +
    window.await({{"speed", speed}, {"text_pixels", 18}, {"view", "machine"}});

    pressWith(window, place::control, place::six);
    pressWith(window, place::altGr, place::q);
    pressWith(window, place::altGr, place::eight);
    window.press(place::leftBracket + " Return");
    awaitConsole(window, "% @[ü\n");
}

TEST_CASE("shortcuts on a French keyboard") {
    const Shell folder;
    Window window(folder, quickStart, "1280x720", "fr");
    pressWith(window, place::control, place::six); // -
    window.await({{"text_pixels", 14}, {"view", "machine"}});
    pressWith(window, place::control, place::zero);
    pressWith(window, place::control, place::two);
    window.await({{"text_pixels", 16}, {"view", "caches"}});
    window.press(place::m); // ,
    window.await({{"processors", 1}});
    window.xdotool("keydown " + place::shift);
    pressWith(window, place::control, place::six);
    window.xdotool("keyup " + place::shift);
    window.await({{"text_pixels", 16}, {"view", "console"}});
    pressWith(window, place::control, place::a); // q
    CHECK(window.exitsWell());
}

TEST_CASE("the keypad, with Num Lock and without") {
    const Shell folder;
    Window window(folder, quickStart);
    pressWith(window, place::control, place::keypadPlus);
    window.await({{"text_pixels", 18}});
    pressWith(window, place::control, place::keypadMinus);
    window.press(place::numLock);
    pressWith(window, place::control, place::keypad3);
    window.await({{"text_pixels", 16}, {"view", "bus"}});
    window.press(fmt::format("ctrl+6 {0} {1} {2} {1} x {3}", place::keypad3, place::keypad4,
                             place::numLock, place::keypadEnter));
    awaitConsole(window, "% 3x4\n");
}

TEST_CASE("the window has a class and an icon") {
    const Shell folder;
    const Window window(folder, quickStart);
    const std::string id = window.onDisplay("xdotool search --name Multimax");
    const std::string xprop = fmt::format("xprop -id {} ", std::stoul(id));
    CHECK_THAT(window.onDisplay(xprop + "WM_CLASS"), Catch::Contains(R"("multimax", "multimax")"));
    CHECK_THAT(window.onDisplay(xprop + "-len 16 32c _NET_WM_ICON"), Catch::Contains("128, 128"));
}

} // namespace multimax::testing
