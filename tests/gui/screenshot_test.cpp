// `multimax gui` with no display.
#include "tests/catch.hpp"
#include "tests/scratch_folder.hpp"

#include <fmt/core.h>
#include <stb_image.h>

#include <set>
#include <sys/wait.h>

namespace multimax::testing {
namespace {

struct Headless : ScratchFolder {
    int operator()(const std::string& arguments) const {
        const int status = std::system(fmt::format("cd '{}' && env -u DISPLAY -u WAYLAND_DISPLAY "
                                                   "-u SDL_VIDEODRIVER '{}' gui {} 2>errors",
                                                   path(), MULTIMAX, arguments)
                                           .c_str());
        return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    }
    std::string errors() const { return readFile(path("errors")); }
};

struct Picture {
    explicit Picture(const std::string& path) {
        int channels = 0;
        stbi_uc* bytes = stbi_load(path.c_str(), &width, &height, &channels, 3);
        REQUIRE(bytes != nullptr);
        for (const stbi_uc* pixel = bytes; pixel < bytes + 3 * width * height; pixel += 3)
            pixels.push_back(pixel[0] << 16 | pixel[1] << 8 | pixel[2]);
        stbi_image_free(bytes);
    }

    int width = 0;
    int height = 0;
    std::vector<int> pixels;
};

} // namespace

TEST_CASE("each view makes a picture of its own") {
    const Headless gui;
    std::set<std::string> different;
    // Each has an area of a colour that only its data has.
    const std::pair<const char*, int> views[] = {
        {"machine", 0x009E73}, {"caches", 0x13161C},  {"bus", 0xF0E442},  {"joyce", 0xF0E442},
        {"cpu", 0x56B4E9},     {"console", 0xE8EBF0}, {"paper", 0x56B4E9}};
    for (const auto& [view, colour] : views) {
        INFO(view);
        REQUIRE(
            gui(fmt::format("example:nim --set machine.cpus=2 --at 2 --view {} --screenshot a.png",
                            view)) == 0);
        const Picture picture(gui.path("a.png"));
        CHECK(std::pair(picture.width, picture.height) == std::pair(1280, 720));
        CHECK(std::count(picture.pixels.begin() + 100 * 1280, picture.pixels.end() - 40 * 1280,
                         colour) > 20);
        CHECK(different.insert(readFile(gui.path("a.png"))).second);
    }
}

TEST_CASE("a picture depends on the moment, and on nothing of the host's") {
    const Headless gui;
    const auto at = [&](const char* milliseconds) {
        REQUIRE(gui(fmt::format("example:primes -p 4 --size 800x450 --at {} --screenshot a.png",
                                milliseconds)) == 0);
        return Picture(gui.path("a.png")).pixels;
    };
    const std::vector<int> first = at("3");
    CHECK(first.size() == 800 * 450);
    CHECK((first == at("3")));
    CHECK((first != at("4")));
}

TEST_CASE("the window's command refuses bad usage, and says why") {
    const Headless gui;
    gui.write("bad.joyce", "agent main;\nbegin x := 1 end;");
    gui.write("good.joyce", "agent main; begin end;");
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
        CHECK(gui(arguments) == status);
        CHECK_THAT(gui.errors(), Catch::Contains(message));
        CHECK_FALSE(std::filesystem::exists(gui.path("a.png")));
    }
}

} // namespace multimax::testing
