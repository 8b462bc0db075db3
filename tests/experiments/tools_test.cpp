#include "lab/experiments/least_squares.hpp"
#include "lab/experiments/number_list.hpp"
#include "lab/experiments/parallel.hpp"
#include "support/errors.hpp"
#include "support/text.hpp"
#include "tests/catch.hpp"

#include <atomic>
#include <cmath>
#include <thread>

namespace multimax::lab {

TEST_CASE("Least squares gives a line worked out by hand") {
    const LinearFit fit = leastSquares({{{1, 1}, 6}, {{1, 2}, 5}, {{1, 3}, 7}, {{1, 4}, 10}});
    CHECK_THAT(fit.coefficients, Catch::Matchers::Approx(std::vector{3.5, 1.4}));
    CHECK_THAT(fit.residuals, Catch::Matchers::Approx(std::vector{1.1, -1.3, -0.7, 0.9}));
    CHECK(fit.largestResidual() == Approx(1.3));
    CHECK(fit.rmsResidual() == Approx(std::sqrt(4.2 / 4)));
    CHECK(fit.at({1, 10}) == Approx(17.5));
}

TEST_CASE("Least squares separates several terms, or says that it cannot") {
    std::vector<Observation> parabola;
    for (const double x : {1000, 1001, 1002, 1005, 1009})
        parabola.push_back({{1, x, x * x}, 7 - 2 * x + 0.5 * x * x});
    CHECK_THAT(leastSquares(parabola).coefficients,
               Catch::Matchers::Approx(std::vector{7.0, -2.0, 0.5}));
    CHECK_THROWS_AS(leastSquares({}), std::invalid_argument);
    CHECK_THROWS_AS(leastSquares({{{1, 3}, 1}, {{1, 3}, 2}}), std::invalid_argument);
    CHECK_THROWS_AS(leastSquares({{{1, 3}, 1}, {{1}, 2}}), std::invalid_argument);
}

TEST_CASE("Parallel work does each index once, and reports on the calling thread") {
    const unsigned jobs = GENERATE(0, 1, 7);
    std::vector<int> visits(100);
    std::size_t last = 0;
    const auto progress = [&, caller = std::this_thread::get_id()](std::size_t done, std::size_t) {
        last = done;
        return std::this_thread::get_id() == caller;
    };
    CHECK(forEachIndex(100, {jobs, progress}, [&](std::size_t n, const auto&) { ++visits[n]; }));
    CHECK(visits == std::vector(100, 1));
    CHECK(last == 100);
}

TEST_CASE("Parallel work passes on the exception of the lowest index, though it comes last") {
    std::atomic<bool> laterThrew = false;
    const auto work = [&](std::size_t n, const StopFlag&) {
        if (n == 3)
            laterThrew.wait(false);
        if (n == 5) {
            laterThrew = true;
            laterThrew.notify_all();
        }
        if (n == 3 || n == 5)
            throw InputError(std::to_string(n));
    };
    CHECK_THROWS_WITH(forEachIndex(50, {2}, work), "3");
}

TEST_CASE("Cancelling stops the work in hand and starts no more") {
    std::atomic<int> started = 0;
    const auto work = [&](std::size_t, const StopFlag& stop) {
        for (++started; !stop;)
            std::this_thread::yield();
    };
    CHECK(!forEachIndex(50, {2, [&](std::size_t, std::size_t) { return started < 2; }}, work));
    CHECK(started == 2);
}

TEST_CASE("Lists of numbers are read and written") {
    const std::vector<std::uint64_t> numbers = {1, 2, 3, 8, 10, 11};
    CHECK(parseNumberList("8, 1-3,2,10-11", "-p") == numbers);
    CHECK(rangesText(numbers, ",", 3) == "1-3,8,10-11");
    CHECK(rangesText(numbers, ",", 2) == "1-3,8,...");
    for (const char* bad : {"", "1,", "-1", "1-", "3-1", "1-2-3", "x", "1.5", "1 2", "0-100000",
                            "18446744073709551615"})
        CHECK_THROWS_WITH(parseNumberList(bad, "-p"), Catch::Contains("-p"));
}

} // namespace multimax::lab
