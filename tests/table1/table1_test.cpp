#include "lab/table1/presentation.hpp"
#include "tests/running.hpp"

#include <nlohmann/json.hpp>

#include <set>

namespace multimax::lab::table1 {
namespace {

using testing::Contains;

const Measurement& standard() {
    static const Measurement measurement = measure({}).value();
    return measurement;
}

// Three CPUs are enough for every fit, and quick.
Measurement measuredWith(const std::vector<std::string>& settings) {
    return measure(testing::on(3, settings)).value();
}

double us(const Measurement& measurement, std::string_view id) {
    return measurement.figure(id).measuredUs;
}

} // namespace

TEST_CASE("The measured figures keep their accuracy") {
    const Measurement& table = standard();
    REQUIRE(table.figures.size() == 56);
    CHECK(table.medianError() < 0.045);
    CHECK(table.within(0.05) >= 32);
    CHECK(std::ranges::count_if(table.figures, &Figure::fitted) <= 10);

    std::set<std::string_view> misses;
    for (const Figure& figure : table.figures)
        if (std::abs(figure.error()) > 0.15)
            misses.insert(figure.paper.id);
    CHECK(misses == std::set<std::string_view>{"constant.structured", "multiply.simple",
                                               "communicate.structured.per_word", "port",
                                               "port.per_symbol", "activate", "terminate",
                                               "terminate.per_channel"});
}

TEST_CASE("Exactly the settings that were tuned on a figure are called fitted") {
    std::set<std::string> tuned, declared;
    for (const PaperFigure& figure : paperFigures())
        if (!figure.fittedSetting.empty())
            tuned.emplace(figure.fittedSetting);
    for (const SettingInfo& setting : Settings{}.list())
        if (setting.origin == "fitted")
            declared.insert(setting.key);
    CHECK(tuned == declared);
}

TEST_CASE("Operations take the clocks that their instructions add up to") {
    const auto clocks = [](std::string_view id) { return us(standard(), id) * 15; };
    // movd 0(r7),r0; movd operations(r0),r0; jump 0(r0) with its refill.
    constexpr double dispatch = 11 + 11 + 7 + 10;
    CHECK(clocks("constant.simple") == Approx(16 + 8 + dispatch).margin(0.5));
    CHECK(clocks("and_or") == Approx(17 + 4 + dispatch).margin(0.5));
    CHECK(clocks("assign.structured.per_word") == Approx(13 + 3 + 3).margin(0.1));
    CHECK(clocks("compare.structured.per_word") == Approx(35 + 3 + 3).margin(0.1));
}

TEST_CASE("The operations' times add up to the difference between the loops") {
    int checked = 0;
    for (const Benchmark& benchmark : benchmarksFor({})) {
        if (benchmark.statementLine == 0)
            continue;
        const Timings seen = observe(benchmark, testing::on(1));
        double sum = 0;
        for (const OperationTime& time : seen.statement)
            sum += time.microseconds;
        // The agents that the `activate` benchmark starts run only once its clock has stopped.
        for (const OperationTime& time : seen.otherAgents)
            sum += benchmark.name.starts_with("activate") ? 0 : time.microseconds;
        INFO(benchmark.name);
        CHECK(sum == Approx(seen.difference).epsilon(0.005));
        ++checked;
    }
    CHECK(checked > 100);
}

TEST_CASE("Communication grows with p by the search and by its misses") {
    const std::vector<Sample>& samples =
        standard().series[standard().figure("communicate.simple").series].samples;
    REQUIRE(samples.size() == 18);
    const Shares& one = samples[0].shares.value();
    const Shares& nine = samples[8].shares.value();
    // movd; cmpd; beq not taken; cmpd; bge taken, for each further queue.
    CHECK((nine.instructions - one.instructions) / 8 * 15 ==
          Approx(11 + 3 + 7 + 11 + 16).margin(3));
    CHECK(nine.misses - one.misses > 8 * 0.5);

    // With one queue there is nothing to search.
    const Measurement single = measuredWith({"kernel.ready_queues=single"});
    const std::vector<Sample>& unsearched =
        single.series[single.figure("communicate.simple").series].samples;
    CHECK(unsearched[2].shares.value().instructions ==
          Approx(unsearched[0].shares.value().instructions).margin(3));
}

TEST_CASE("Times respond to the hardware") {
    const Measurement usual = measuredWith({});
    SECTION("half the clock") {
        const Measurement slow = measuredWith({"cpu.mhz=7.5"});
        for (const char* id :
             {"constant.simple", "multiply.simple", "divide.real", "while.per_iteration"})
            CHECK(us(slow, id) == Approx(2 * us(usual, id)).epsilon(0.01));
    }
    SECTION("no cache") {
        const Measurement uncached = measuredWith({"cache.kbytes=0"});
        for (const char* id : {"constant.simple", "assign.simple", "communicate.simple"})
            CHECK(us(uncached, id) > 1.8 * us(usual, id));
    }
    SECTION("a slower bus") {
        const Measurement slow = measuredWith({"bus.cycle_ns=320"});
        CHECK(us(slow, "communicate.simple.per_processor") >
              1.3 * us(usual, "communicate.simple.per_processor"));
        CHECK(us(slow, "multiply.simple") == Approx(us(usual, "multiply.simple")).epsilon(0.02));
    }
    SECTION("the NS32081") {
        const Measurement older = measuredWith({"fpu.unit=ns32081"});
        // 70 clocks against 49, and 15 transfers of 16 bits against 8 of 32.
        CHECK((us(older, "add.real") - us(usual, "add.real")) * 15 ==
              Approx(21 + 2 * 7).margin(0.5));
        CHECK(us(older, "add.simple") == Approx(us(usual, "add.simple")).epsilon(0.001));
    }
}

TEST_CASE("Programs take about what the paper's figures add up to") {
    for (const char* name : {"matrix", "mandelbrot", "server", "primes"}) {
        const Prediction prediction =
            predict(loadProgram(std::string("example:") + name), testing::on(1));
        INFO(name);
        CHECK(prediction.measuredUs == Approx(prediction.paperUs).epsilon(0.07));
        CHECK(prediction.measuredUs + prediction.uncoveredUs ==
              Approx(prediction.result.statistics.programUs()).epsilon(0.005));
        CHECK(prediction.uncoveredUs < 0.05 * prediction.measuredUs);
    }

    // i := 0, then 100 rounds of B and S; the last agent's end is never completed.
    const auto loop = testing::compiled(
        "agent a; var i: integer; begin i := 0; while i < 100 do i := i + 1 end;");
    const double b = 4.8 + 4.1 + 4.7, s = 4.8 + 4.8 + 4.1 + 5.5 + 4.7;
    CHECK(predict(loop, testing::on(1)).paperUs ==
          Approx(4.8 + 4.1 + 4.7 + 5.3 + b + (8.5 + b + s) * 100));
}

TEST_CASE("Every form of the table marks the fitted figures") {
    const Measurement& table = standard();
    const auto json = nlohmann::json::parse(toJson(table));
    REQUIRE(json["figures"].size() == 56);
    CHECK(json["figures"][0]["id"] == "constant.simple");
    CHECK(json["figures"][0]["paper_us"] == 4.1);
    CHECK(json["figures"][0]["fitted"] == false);
    CHECK(json["figures"][55]["id"] == "empty.per_processor");
    CHECK(json["figures"][55]["fitted"] == true);
    CHECK(std::ranges::count(toCsv(table), '\n') == 57);
    CHECK_THAT(toCsv(table), Contains(",true,fpu.add_clocks,"));
    CHECK_THAT(toText(table), Contains("93 + 5.2p") && Contains("13.0*"));
    CHECK_THAT(toHtml(table), Contains("<svg") && Contains("13.0*") && Contains("&lt; = &gt;") &&
                                  !Contains("src="));
}

TEST_CASE("A measurement can be cancelled, and needs two CPUs") {
    CHECK_FALSE(measure({}, {1, [](std::size_t done, std::size_t) { return done < 3; }}));
    CHECK_THROWS_WITH(measure(testing::on(1)), Contains("machine.cpus must be at least 2"));
}

} // namespace multimax::lab::table1
