#include "lab/experiments/speed.hpp"
#include "tests/catch.hpp"

namespace multimax::lab {

TEST_CASE("Both loops do the same in every workload of the speed benchmark") {
    Settings settings;
    settings.hardware.memoryMbytes = 8;
    for (const std::string_view workload : workloadNames) {
        for (const unsigned processors : {1U, 18U, 64U}) {
            const SpeedResult result =
                measureSpeed(workload, processors, 0.5, settings, [] { return true; }).value();
            INFO(workload << " on " << processors);
            CHECK(result.countersAgree());
            CHECK(result.usual.simulatedSeconds == Approx(0.5 / processors).epsilon(0.001));
            CHECK(result.exact.slept == 0);
            CHECK(result.usual.executed + result.usual.slept == result.exact.executed);
            if (workload == "idle" && processors > 1)
                CHECK(result.usual.slept > 10 * result.usual.executed);
        }
    }
}

TEST_CASE("The speed benchmark can be stopped, and names its workloads") {
    CHECK_FALSE(measureSpeed("compute", 1, 10, {}, [] { return false; }));
    CHECK_THROWS_WITH(measureSpeed("x", 1, 1, {}, {}), Catch::Contains("compute, communicate"));
}

} // namespace multimax::lab
