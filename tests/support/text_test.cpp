// Text decoding, spelling, diagnostics and files.
#include "support/spelling.hpp"
#include "support/text.hpp"
#include "tests/catch.hpp"
#include "tests/scratch_folder.hpp"

using namespace multimax;
using namespace std::string_literals;
using Catch::Contains;

TEST_CASE("every encoding becomes UTF-8") {
    CHECK(decodeText("é→") == "é→");
    CHECK(decodeText("\xEF\xBB\xBFé") == "é");
    CHECK(decodeText("\xE9\x93x\x94") == "é“x”");
    CHECK(decodeText("\xFF\xFE\xE9\0\x92\x21"s) == "é→");
    CHECK(decodeText("\xFE\xFF\0\xE9\xD8\x34\xDD\x1E"s) == "é\U0001D11E");
    CHECK(decodeText("\xFE\xFF\xD8\x34\0x"s) == "\uFFFDx");
    CHECK(decodeText("").empty());
}

TEST_CASE("line ends and the final Ctrl-Z") {
    CHECK(decodeText("a\r\nb\rc\n\r\nd") == "a\nb\nc\n\nd");
    CHECK(decodeText("a\r\n\x1A\r\n") == "a\n");
    CHECK(decodeText("\x1Az") == "\x1Az");
    CHECK(splitLines("a\n\nb\n") == std::vector<std::string_view>{"a", "", "b"});
    CHECK(lowerCase("AZ@[É") == "az@[É");
}

TEST_CASE("the nearest name") {
    const std::vector<std::string> names = {"counter", "Buffer", "x"};
    CHECK(nearestName("cuonter", names) == "counter");
    CHECK(nearestName("bufer", names) == "Buffer");
    CHECK(nearestName("X", names) == "x");
    CHECK_FALSE(nearestName("y", names));
    CHECK_FALSE(nearestName("channel", names));
}

TEST_CASE("a diagnostic points at its column") {
    CHECK(render({"f", 2, 4, "bad", "\té x", {"hint"}}) ==
          "f:2:4: error: bad\n    \té x\n    \t  ^\n  note: hint\n");
    CHECK(render({"f", 2, 0, "bad", "a\x1B", {}}) == "f:2: error: bad\n    a?\n");
    const std::string wide = std::string(999, 'a') + "X" + std::string(999, 'b');
    CHECK(render({"f", 1, 1000, "bad", wide, {}}) == "f:1:1000: error: bad\n    ..." +
                                                         wide.substr(939, 120) + "...\n" +
                                                         std::string(67, ' ') + "^\n");
    const SourceError error({{"f", 1, 0, "one", "", {}}, {"g", 2, 0, "two", "", {}}});
    CHECK(error.what() == "f:1: error: one\ng:2: error: two\n"s);
}

TEST_CASE("files keep their bytes and failures name the cause") {
    const testing::ScratchFolder folder;
    const std::string contents = "a\0\r\n\xFF"s + std::string(100'000, 'x');
    const std::string path = folder.write("a é.bin", contents);
    CHECK(readFile(path) == contents);
    CHECK(readFile(folder.write("empty", "")).empty());
    CHECK_THROWS_WITH(readFile(path, 10), Contains("limit of 10 bytes"));
    CHECK_THROWS_WITH(readFile(folder.path("absent")), Contains("absent: No such file"));
    CHECK_THROWS_WITH(readFile(folder.path()), Contains("Is a directory"));
    CHECK_THROWS_WITH(writeFile(folder.path("absent/file"), "x"), Contains("cannot write"));
}
