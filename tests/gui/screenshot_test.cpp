// `multimax gui` with no display.
#include "tests/shell.hpp"

#include <stb_image.h>

#include <algorithm>
#include <set>

namespace multimax::testing {
namespace {

Finished withoutDisplay(const Shell& folder, const std::string& arguments) {
    return folder.script("unset DISPLAY WAYLAND_DISPLAY SDL_VIDEODRIVER; multimax gui " +
                         arguments);
}

struct Area {
    int left, top, right, bottom;
};

// Panels, rules and grid lines are dark and grey.
bool isMark(int pixel) {
    const auto [least, most] = std::minmax({pixel >> 16, pixel >> 8 & 0xFF, pixel & 0xFF});
    return least > 200 || most - least > 60;
}

bool isYellow(int pixel) {
    return pixel >> 16 > 150 && (pixel & 0xFF) < 100;
}

struct Picture {
    Picture(const Shell& folder, const std::string& arguments) {
        const Finished made = withoutDisplay(folder, arguments + " --screenshot a.png");
        INFO(arguments << ": " << made.err);
        REQUIRE(made.status == 0);
        int channels = 0;
        stbi_uc* bytes = stbi_load(folder.path("a.png").c_str(), &width, &height, &channels, 3);
        REQUIRE(bytes != nullptr);
        for (const stbi_uc* pixel = bytes; pixel < bytes + 3 * width * height; pixel += 3)
            pixels.push_back(pixel[0] << 16 | pixel[1] << 8 | pixel[2]);
        stbi_image_free(bytes);
    }

    std::vector<int> within(const Area& area) const {
        std::vector<int> part;
        for (int y = area.top; y < area.bottom; ++y)
            part.insert(part.end(), &pixels[y * width + area.left],
                        &pixels[y * width + area.right]);
        return part;
    }

    int width = 0;
    int height = 0;
    std::vector<int> pixels;
};

} // namespace

TEST_CASE("each view draws its data, where without data it draws nothing") {
    struct Case {
        const char* view;
        Area area;           // holds no heading or legend
        const char* without; // arguments that leave the area empty, if any do
        bool (*isData)(int) = isMark;
    };
    const char* const atStart = "example:nim --set machine.cpus=2 --at 0";
    const Case cases[] = {{"machine", {1000, 180, 1260, 320}, atStart},
                          {"caches", {100, 165, 1180, 260}, atStart},
                          {"bus", {100, 170, 860, 370}, atStart},
                          {"source", {760, 400, 1250, 580}, atStart},
                          {"cpu", {345, 150, 750, 680}, nullptr},
                          {"console", {10, 115, 700, 240}, nullptr},
                          {"paper", {500, 230, 630, 680}, nullptr},
                          {"edit", {100, 220, 1000, 600}, "short.joyce -p 1 --at 0"},
                          {"settings", {470, 130, 650, 680}, "short.joyce -p 1 --at 0", isYellow}};
    const Shell folder;
    folder.write("short.joyce", "agent main; begin end;");
    for (const auto& [view, area, without, isData] : cases) {
        INFO(view);
        const Picture full(folder,
                           fmt::format("example:nim --set machine.cpus=2 --at 2 --view {}", view));
        REQUIRE(std::pair(full.width, full.height) == std::pair(1280, 720));
        CHECK(std::ranges::count_if(full.within(area), isData) > 50);
        if (without != nullptr) {
            const Picture empty(folder, fmt::format("{} --view {}", without, view));
            CHECK(std::ranges::count_if(empty.within(area), isData) == 0);
        }
    }
}

TEST_CASE("the source view marks a line for each CPU of an assembly program, if it has lines") {
    const Shell folder;
    folder.write("a.s", "start: movqd 2, r0; svc\ncmpqd 0, r1; beq b\na: br a\n\n\nb: br b\n");
    REQUIRE(folder.multimax("asm a.s -o a.out").status == 0);
    const auto markedLines = [&](const std::string& arguments) {
        const std::vector<int> column =
            Picture(folder, arguments + " --set machine.cpus=2 --view source")
                .within({800, 110, 801, 690});
        int bands = 0;
        for (std::size_t y = 1; y < column.size(); ++y)
            bands += isMark(column[y]) && !isMark(column[y - 1]) ? 1 : 0;
        return bands;
    };
    CHECK(markedLines("a.s --at 0") == 1);
    CHECK(markedLines("a.s --at 100") == 2);
    CHECK(markedLines("a.out --at 100") == 2);
}

TEST_CASE("a picture depends on the moment, and on nothing of the host's") {
    const Shell folder;
    const auto at = [&](const std::string& milliseconds) {
        return Picture(folder, "example:primes -p 4 --size 800x450 --at " + milliseconds).pixels;
    };
    const std::vector<int> first = at("3");
    CHECK(first.size() == 800 * 450);
    CHECK((first == at("3")));
    CHECK((first != at("4")));
}

TEST_CASE("a character has its own glyph if a font has one, and U+FFFD if not") {
    struct Place {
        const char* view;
        Area area;
    };
    const Place name{"joyce", {0, 28, 170, 56}};
    const Place source{"joyce", {185, 128, 400, 146}};
    const Place editor{"edit", {0, 120, 400, 146}};
    const Place output{"machine", {950, 475, 1270, 690}};
    const Place input{"settings", {0, 420, 440, 690}};
    const Place place = GENERATE_COPY(name, source, editor, output, input);
    INFO(place.view << " at " << place.area.top);
    const Shell folder;
    const auto showing = [&](const std::string& character) {
        const std::string file = character + ".joyce";
        folder.write(
            file, fmt::format("{{{0}}}\nagent main(io: system);\nbegin io!writestr(\"{0}ab\") end;",
                              character));
        folder.write("input", character);
        return Picture(folder, fmt::format("{} --set machine.cpus=1 --input input --at 9 --view {}",
                                           file, place.view))
            .within(place.area);
    };
    // The fixed-width font lacks the last, and borrows it.
    const std::set<std::vector<int>> different{showing("?"), showing("\uFFFD"), showing("≤"),
                                               showing("ж"), showing("א")};
    CHECK(different.size() == 5);
    CHECK((showing("\U00020000") == showing("\uFFFD")));
}

TEST_CASE("a byte that is not UTF-8 hides none of the output after it") {
    const Shell folder;
    const auto showing = [&](const std::string& statement) {
        folder.write("a.joyce", "agent main(io: system); begin " + statement +
                                    "; io!writestr(\"after\") end;");
        return Picture(folder, "a.joyce --set machine.cpus=1 --at 9").within({950, 475, 1270, 690});
    };
    const std::vector<int> replaced = showing("io!writestr(\"\uFFFD\")");
    CHECK(std::ranges::any_of(replaced, isMark));
    CHECK((showing("io!write(char(233))") == replaced));
    CHECK((showing("io!write(char(0))") == replaced));
}

TEST_CASE("a tall window that is full of text is drawn to its foot") {
    const Shell folder;
    std::string lines;
    for (int n = 0; n < 500; ++n)
        lines += "{" + std::string(140, 'x') + "}\n";
    folder.write("full.joyce", lines + "agent main; begin end;");
    const auto [view, bottom] = GENERATE(std::pair("joyce", 4200), std::pair("settings", 2400));
    const Picture picture(folder, fmt::format("full.joyce --input full.joyce --set machine.cpus=1 "
                                              "--at 0 --size 800x4320 --view {}",
                                              view));
    CHECK(std::ranges::count_if(picture.within({150, bottom - 100, 250, bottom}),
                                [](int pixel) { return (pixel & 0xFF) > 120; }) > 50);
}

TEST_CASE("the window's command refuses bad usage, and says why") {
    const Shell folder;
    folder.write("bad.joyce", "agent main;\nbegin x := 1 end;");
    folder.write("good.joyce", "agent main; begin end;");
    const std::tuple<const char*, int, const char*> cases[] = {
        {"example:hello", 2, "no display"},
        {"--view cache --screenshot a.png", 2, "machine, caches, bus"},
        {"--size 100x100 --screenshot a.png", 2, "--size"},
        {"--at -1 --screenshot a.png", 2, "--at"},
        {"-p 19 --screenshot a.png", 2, "18"},
        {"missing.joyce --screenshot a.png", 2, "missing.joyce"},
        {"--screenshot no/folder/a.png", 2, "cannot write"},
        {"good.joyce --screenshot good.joyce", 2, "overwrite"},
        {"bad.joyce --screenshot a.png", 1, "bad.joyce:2:"}};
    for (const auto& [arguments, status, message] : cases) {
        INFO(arguments);
        const Finished refused = withoutDisplay(folder, arguments);
        CHECK(refused.status == status);
        CHECK_THAT(refused.err, Catch::Contains(message));
        CHECK_FALSE(folder.has("a.png"));
    }
}

} // namespace multimax::testing
