#include "lab/report/escape.hpp"
#include "lab/report/page.hpp"
#include "tests/catch.hpp"

#include <cmath>

namespace multimax::lab::report {

using Catch::Contains;

TEST_CASE("A table aligns numbers to the right, and counts characters rather than bytes") {
    Table table({"name", "µs"});
    table.add({"é", number(12.345, 1)});
    table.section("More");
    table.add({"a\033b", number(NAN)});
    table.add({"c", percent(0.5, 0)});
    CHECK(table.text() == "name      µs\n"
                          "é       12.3\n"
                          "\nMore\n"
                          "a\\x1bb\n"
                          "c        50%\n");
    CHECK_THROWS(table.add({"one", "too", "many"}));
}

TEST_CASE("CSV quotes what needs it, disarms formulas and keeps numbers whole") {
    Table table({"text", "number"});
    table.section("left out");
    table.add({"a,\"b\"\nc", number(-1.25)});
    table.add({"=1+1", percent(0.125)});
    table.add({" @x", "-1"});
    table.add({"\t+x"});
    CHECK(table.csv() == "text,number\r\n\"a,\"\"b\"\"\nc\",-1.25\r\n'=1+1,0.125\r\n"
                         "' @x,'-1\r\n\\x09+x,\r\n");
}

TEST_CASE("Only well-formed, printable UTF-8 is kept") {
    CHECK(printable("aé€😀") == "aé€😀");
    CHECK(printable("\xff\xc0\xaf") == R"(\xff\xc0\xaf)");   // no lead, and too long a form
    CHECK(printable("\xed\xa0\x80") == R"(\xed\xa0\x80)");   // a surrogate
    CHECK(printable("\xc2\x9b\x7f") == R"(\xc2\x9b\x7f)");   // controls
    CHECK(printable("\xe2\x82z\xe2") == R"(\xe2\x82z\xe2)"); // cut short
    CHECK(escapeMarkup(std::string("<&\"\n\0", 5)) == "&lt;&amp;&quot;\n\\x00");
}

TEST_CASE("No text given to a page becomes markup") {
    const std::string text = "\"><b>\xff";
    Table table({text});
    table.section(text);
    table.add({text});
    Page page(text);
    page.heading(text);
    page.paragraph(text);
    page.preformatted(text);
    page.collapsible(text, text);
    page.table(table);
    page.plot({text, {text, text}, {text}, {{text, {{0, 2, text}}, Style::Bars}}, {text}}, text);
    CHECK_THAT(page.html(),
               Contains("&quot;&gt;&lt;b&gt;\\xff") && !Contains("<b>") && !Contains("\xff"));
}

TEST_CASE("Ticks are round and hold the values") {
    using Ticks = std::vector<double>;
    CHECK(Scale({}, {3, 37}).ticks() == Ticks{0, 5, 10, 15, 20, 25, 30, 35, 40});
    CHECK(Scale({}, {-150, 420, NAN}).ticks() == Ticks{-200, -100, 0, 100, 200, 300, 400, 500});
    CHECK(Scale({.whole = true}, {1, 2}).ticks() == Ticks{0, 1, 2});
    CHECK(Scale({.logarithmic = true}, {0, 3, 70}).ticks() == Ticks{2, 5, 10, 20, 50, 100});
    CHECK(Scale({.logarithmic = true}, {1, 1e4}).position(100) == Approx(0.5));
}

TEST_CASE("A plot puts points and stacked bars where they belong") {
    // The frame runs from 72 to 578 across, and from 330 up to 40.
    CHECK_THAT((Plot{.series = {{"", {{0, 0}, {2, 8}, {3, INFINITY}, {4, 4}}}}}.svg()),
               Contains("points=\"72.0,330.0 325.0,40.0 578.0,185.0 \""));
    const Series bars{"", {{0, 4}}, Style::Bars};
    CHECK_THAT((Plot{.series = {bars, bars}, .categories = {"only"}}.svg()),
               Contains("M122.6 330.0H527.4V185.0") && Contains("M122.6 185.0H527.4V40.0"));
    CHECK_THAT((Plot{.y = {.logarithmic = true}, .series = {{"empty"}}}.svg()), !Contains("nan"));
}

} // namespace multimax::lab::report
