#include "emulator/multimax/time_base.hpp"
#include "tests/catch.hpp"

#include <random>

namespace multimax::hardware {

TEST_CASE("Clocks and bus cycles convert as by division, rounded up") {
    const auto [numerator, denominator] = GENERATE(table<std::uint64_t, std::uint64_t>(
        {{66'667, 80'000}, {80'000, 66'667}, {1000, 100'000'000}, {1'000'000, 1000}, {3, 3}}));
    const Ratio ratio(numerator, denominator);
    const std::uint64_t largest = UINT64_MAX / (numerator + denominator) - 2;
    std::mt19937_64 random(2);
    for (unsigned n = 0; n < 3000; ++n) {
        // Whole results, and their neighbours, are the hard cases.
        const std::uint64_t whole = (random() % largest >> n % 50) / denominator * denominator;
        for (const std::uint64_t number :
             {whole, whole + 1, whole + denominator - 1, random() % largest})
            if (ratio.of(number) != (number * numerator + denominator - 1) / denominator)
                FAIL(number << " * " << numerator << " / " << denominator);
    }
    CHECK(ratio.of(denominator) == numerator);
}

} // namespace multimax::hardware
