// Each limit of docs/limits.md, exactly at it and one past it.
#include "compiler/joyce/pcode_file.hpp"
#include "tests/catch.hpp"
#include "tests/joyce/compiling.hpp"
#include "tests/scratch_folder.hpp"

#include <fmt/core.h>

#include <functional>

namespace multimax::joyce::testing {
namespace {

constexpr int mostWords = 1 << 24;

// What is accepted must also load from a file.
void checkLimit(int limit, const std::function<std::string(int)>& sourceOf) {
    CAPTURE(limit, sourceOf(limit).substr(0, 80));
    CHECK_NOTHROW(decodePcode(encodePcode(compile(sourceOf(limit))), "test.pcode"));
    CHECK_THAT(reportOf(sourceOf(limit + 1)), Catch::Contains(fmt::format("limit of {}", limit)));
}

std::string nestedTypes(int depth, std::string_view form) {
    std::string text = "type t0 = (a);";
    for (int n = 1; n <= depth; ++n)
        text += fmt::format(fmt::runtime(form), n, n - 1);
    return text + fmt::format("agent m; var v: t{}; begin v := v end.", depth);
}

} // namespace

TEST_CASE("The limits of names and nesting are exact") {
    checkLimit(255, [](int n) { return "agent " + repeated("a", n) + "; begin end."; });
    checkLimit(256, [](int n) { return repeated("agent a; ", n) + repeated("begin end; ", n); });
    checkLimit(
        256, [](int n) { return "agent a; " + repeated("begin ", n) + repeated("end ", n) + ";"; });
    checkLimit(256, [](int n) { // the agent, the statement and the numeral are three
        return withVariables("i := " + repeated("(", n - 3) + "1" + repeated(")", n - 3));
    });
    checkLimit(256, [](int n) { return nestedTypes(n, "t{} = array [1..1] of t{};"); });
    checkLimit(256, [](int n) { return nestedTypes(n, "t{} = record f: t{} end;"); });
}

TEST_CASE("The limit of `use` is exact") {
    const multimax::testing::ScratchFolder folder;
    folder.write("u1.joyce", "agent a; begin end;");
    for (int n = 2; n <= 33; ++n)
        folder.write(fmt::format("u{}.joyce", n), fmt::format("use u{};", n - 1));
    CHECK(reportOf("use u32;", folder.path("m.joyce")).empty());
    CHECK_THAT(reportOf("use u33;", folder.path("m.joyce")), Catch::Contains("limit of 32"));
}

TEST_CASE("The limits of size are exact", "[heavy]") {
    checkLimit(4 << 20, [](int n) { return "agent a; begin end." + std::string(n - 19, ' '); });
    checkLimit(mostWords, [](int n) {
        return fmt::format("type t = array [1..{}] of char; agent a; begin end.", n);
    });
    checkLimit(mostWords, [](int n) {
        return fmt::format(
            "type t = array [2..{}] of char; r = record a: t; b: char end; agent a; begin end.", n);
    });
    checkLimit(mostWords, [](int n) {
        return fmt::format(
            "type t = array [2..{}] of char; agent a(io: system); var v: t; begin end.", n);
    });
    checkLimit(2 * mostWords, [](int n) {
        return fmt::format(
            "type t = array [1..{}] of char; agent a; var v: t; begin if {} then end.", mostWords,
            n == 2 * mostWords ? "v = v" : "true = (v = v)");
    });
    // A heading takes 4 words and an end 1. An assignment takes 7, and 1 for each character.
    checkLimit(1 << 22, [](int n) {
        constexpr int length = 100'000, whole = 41;
        return fmt::format("const s = '{}'; type t = array [1..{}] of char; agent a; var v: t; "
                           "begin {} v := '{}' end.",
                           std::string(length, 'x'), length, repeated("v := s;", whole),
                           std::string(n - 5 - whole * (length + 7) - 7, 'x'));
    });
}

TEST_CASE("Twenty errors are shown") {
    CHECK(errorsOf(withVariables(repeated("i := x;\n", 20))).size() == 20);
    CHECK(errorsOf(withVariables(repeated("i := x;\n", 21))).size() == 20);
}

} // namespace multimax::joyce::testing
