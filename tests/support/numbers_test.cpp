#include "support/numbers.hpp"
#include "tests/catch.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <string>

namespace multimax {
namespace {

// How many characters are read, or -1 if there is no number.
std::ptrdiff_t lengthOfReal(std::string_view text) {
    double value = 0;
    const auto [end, error] = fromChars(text.data(), text.data() + text.size(), value);
    return error == std::errc::invalid_argument ? -1 : end - text.data();
}

TEST_CASE("A real is the longest numeral at the start of the text") {
    for (const char* text : {"", "-", ".", "-.", "+1", " 1", "e5", ".e5", "--1", "in", ",5"})
        CHECK(lengthOfReal(text) == -1);
    for (const char* text : {"1e", "1e+", "1e-x", "1,5", "0x10", "1 2", "1_0", "1f"})
        CHECK(lengthOfReal(text) == 1);
    CHECK(lengthOfReal("1.") == 2);
    CHECK(lengthOfReal("-.5.") == 3);
    CHECK(lengthOfReal("2.5E-3ms") == 6);
    CHECK(lengthOfReal("Infinit") == 3);
    CHECK(lengthOfReal("-INFINITY") == 9);
    CHECK(lengthOfReal("nan(a_1)x") == 8);
    CHECK(lengthOfReal("nan(a 1)") == 3);
    CHECK(lengthOfReal(std::string_view("12345").substr(0, 2)) == 2);
}

TEST_CASE("A real is rounded once, to the nearest that its type has") {
    CHECK(numberIn<double>("0.1") == 0.1);
    CHECK(numberIn<double>("-12.5e-1") == -1.25);
    CHECK(numberIn<double>("9007199254740993") == 0x1p53);
    CHECK(numberIn<double>("9007199254740993.00000000000000000001") == 0x1p53 + 2);
    CHECK(numberIn<float>("16777217.0000000001") == 0x1p24F + 2);
    CHECK(numberIn<double>("5e-324") == std::numeric_limits<double>::denorm_min());
    CHECK(numberIn<double>("0." + std::string(5000, '0') + "25e5001") == 2.5);
    CHECK(numberIn<double>("0e99999999999999999999999") == 0.0);
    CHECK(std::signbit(numberIn<double>("-0").value()));
    CHECK(std::isnan(numberIn<double>("NaN").value()));
}

TEST_CASE("A real that does not fit is an error, and changes nothing") {
    const std::string text = GENERATE("3.5e38", "-1e39", "1e-46", "1e99999999999999999999999",
                                      "1e-99999999999999999999999");
    float value = 7;
    const auto [end, error] = fromChars(text.data(), text.data() + text.size(), value);
    CHECK(error == std::errc::result_out_of_range);
    CHECK(end == text.data() + text.size());
    CHECK(value == 7);
}

TEST_CASE("The nearest double of a numeral may be zero or infinite") {
    CHECK(nearestDouble("+1.5") == 1.5);
    CHECK(nearestDouble("1e-999") == 0.0);
    CHECK(nearestDouble("-1e999") == -std::numeric_limits<double>::infinity());
    for (const char* text : {"", "inf", "nan", "+-1", "1e", "0x1p3", "1 "})
        CHECK_FALSE(nearestDouble(text));
}

#ifdef __cpp_lib_to_chars
TEST_CASE("Random texts are read as the standard library reads them") {
    const std::string pieces[] = {"0",   "1", "7", "32", "308", "99999999999", ".",   ".",
                                  "-",   "+", "e", "E",  "e-",  "inf",         "ini", "ty",
                                  "NAN", "(", ")", "x"};
    std::mt19937 random(1);
    for (int round = 0; round < 20000; ++round) {
        std::string text;
        for (auto count = random() % 7; count > 0; --count)
            text += pieces[random() % std::size(pieces)];
        CAPTURE(text);
        double ours = 7, theirs = 7;
        const char* last = text.data() + text.size();
        const bool sameEnd =
            fromChars(text.data(), last, ours) == std::from_chars(text.data(), last, theirs);
        REQUIRE(sameEnd);
        if (std::isnan(theirs))
            REQUIRE(std::isnan(ours));
        else
            REQUIRE(std::bit_cast<std::uint64_t>(ours) == std::bit_cast<std::uint64_t>(theirs));
    }
}
#endif

} // namespace
} // namespace multimax
