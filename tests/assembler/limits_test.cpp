// Each limit of docs/limits.md, exactly at it and one past it.
#include "tests/assembler/assembling.hpp"
#include "tests/catch.hpp"
#include "tests/scratch_folder.hpp"

#include <functional>

namespace multimax::testing {
namespace {

std::string times(int count, std::string_view text) {
    std::string result;
    while (count-- > 0)
        result += text;
    return result;
}

std::string numbered(int count, std::string_view before, std::string_view after) {
    std::string result;
    for (int n = 0; n < count; ++n)
        result += fmt::format("{}{}{}", before, n, after);
    return result;
}

// Lines of this length, with their ends, and a shorter one for the rest.
std::string linesOf(int bytes, int length, char filler) {
    return times(bytes / length, std::string(length - 1, filler) + "\n") +
           std::string(bytes % length, filler);
}

std::string refusalOf(const std::string& source, const std::string& name = "t.s") {
    try {
        assembler::assembleText(source, name, rawAt(0));
        return "";
    } catch (const std::runtime_error& error) {
        return error.what();
    }
}

void checkLimit(int limit, const std::string& named,
                const std::function<std::string(int)>& sourceOf) {
    CAPTURE(limit, named);
    CHECK(refusalOf(sourceOf(limit)).empty());
    CHECK_THAT(refusalOf(sourceOf(limit + 1)), Catch::Contains(named));
}

} // namespace

TEST_CASE("limits of names and nesting are exact") {
    for (const char* form : {"{}: nop", "{} = 1", ".comm {}, 4", ".macro {}; .endm"})
        checkLimit(255, "limit of 255 bytes",
                   [&](int n) { return fmt::format(fmt::runtime(form), times(n, "a")); });
    checkLimit(255, "limit of 255 bytes", [](int n) { return times(n, "1") + ": nop"; });
    checkLimit(256, "limit of 256 levels",
               [](int n) { return times(n, ".rept 1\n") + "nop\n" + times(n, ".endr\n"); });
    checkLimit(256, "limit of 256 levels",
               [](int n) { return times(n, ".if 1\n") + times(n, ".endif\n"); });
    checkLimit(64, "at most 64",
               [](int n) { return ".macro m " + numbered(n - 1, "p", ",") + "q; .endm"; });
    checkLimit(100, "limit of 100 levels",
               [](int n) { return ".byte " + times(n, "(") + "1" + times(n, ")"); });
    checkLimit(10'000, "limit of 10000 terms",
               [](int n) { return ".long 1" + times(n - 1, "+(-1)"); });
    checkLimit(65'536, "to 65536", [](int n) { return fmt::format(".balign {}", n); });
}

TEST_CASE("includes and macros have each their own depth") {
    const ScratchFolder folder;
    folder.write(
        "self.s",
        "files = files+1; .if files < deepest; .include \"self.s\"; .else; down calls; .endif");
    const auto refusal = [&](int files, int calls) {
        return refusalOf(fmt::format("files = 0; deepest = {}; calls = {}; left = calls\n"
                                     ".macro down n; left = left-1; .if left; down; .endif; .endm\n"
                                     ".include \"self.s\"",
                                     files, calls),
                         folder.path("t.s"));
    };
    CHECK(refusal(32, 256).empty());
    CHECK_THAT(refusal(33, 256), Catch::Contains("limit of 32 levels"));
    CHECK_THAT(refusal(32, 257), Catch::Contains("limit of 256 levels"));
}

TEST_CASE("limits of size are exact", "[heavy]") {
    constexpr int mebibyte = 1 << 20;
    checkLimit(32 * mebibyte, "limit of 33554432 bytes",
               [](int n) { return linesOf(n, 1000, '#'); });
    checkLimit(mebibyte, "limit of 1048576 bytes", [](int n) { return "nop" + times(n - 3, " "); });
    checkLimit(1'000'000, "limit of 1000000 statements",
               [](int n) { return fmt::format(".rept {};.text;.endr", n - 3); });
    checkLimit(64 * mebibyte, "limit of 64 MiB", [](int n) {
        constexpr int body = mebibyte - 100, frame = 13; // ".rept 63" and ".endr"
        return ".rept 63;.text" + times(body - 5, " ") + ";.endr;" +
               times(n - 64 * body - frame, " ");
    });
    checkLimit(500'000, "limit of 500000 symbols", [](int n) { return numbered(n, "s", ":\n"); });
    checkLimit(2'000'000, "limit of 2000000 values",
               [](int n) { return fmt::format("x: .fill {}, 1, x", n); });
    for (const char* section : {".text", ".data"})
        checkLimit(16 * mebibyte, "limit of 16 MiB",
                   [&](int n) { return fmt::format("{}; .space {}", section, n); });
    checkLimit(1024 * mebibyte, "limit of 1024 MiB",
               [](int n) { return fmt::format(".bss; .space {}", n); });
}

} // namespace multimax::testing
