// The fuzz targets, on their seeds and on what has once made them fail.
#include "tests/catch.hpp"
#include "tests/fuzz/targets.hpp"

namespace multimax::fuzz {

TEST_CASE("Each fuzz target accepts its seeds, and survives their halves") {
    for (const Target& target : targets()) {
        CAPTURE(target.name);
        const std::vector<std::string> seeds = target.seeds();
        REQUIRE(!seeds.empty());
        for (const std::string& seed : {seeds.front(), seeds.back()}) {
            CHECK(target.attempt(seed));
            CHECK_NOTHROW(target.attempt(seed.substr(0, seed.size() / 2)));
        }
    }
}

TEST_CASE("The two loops agree on a jump to the last address") {
    CHECK(findTarget("cpu").attempt("\x7F\xAA\x7F")); // jump @-1
}

} // namespace multimax::fuzz
