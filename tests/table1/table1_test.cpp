#include "lab/table1/presentation.hpp"
#include "tests/running.hpp"
#include "tests/table1/standard.hpp"

#include <nlohmann/json.hpp>

#include <set>

namespace multimax::lab::table1 {
namespace {

using testing::Contains;

// Three CPUs are enough for every fit, and quick.
Measurement measuredWith(const std::vector<std::string>& settings) {
    return measure(testing::on(3, settings)).value();
}

double us(const Measurement& measurement, std::string_view id) {
    return measurement.figure(id).measuredUs;
}

} // namespace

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
    constexpr double addqd = 4, addd = 8, branchNotTaken = 7, branchTaken = 16;
    constexpr double address = 11 + 4 + 10 + addd + dispatch;
    constexpr double makeRoom = 15 + 8 + 6, movsd = 18, movsdWord = 13 + 3 + 3;
    const auto [id, sum] = GENERATE_COPY(table<std::string, double>({
        {"constant.simple", 16 + addd + dispatch},
        {"constant.structured",
         11 + makeRoom + 11 + 4 + 8 + movsd + 3 + 3 + branchNotTaken + dispatch},
        {"constant.structured.per_word", movsdWord},
        {"address.simple", address},
        {"value.simple", 11 + 4 + 16 + addd + dispatch},
        {"value.structured", address + 8 + 11 + makeRoom + movsd + addd + dispatch},
        {"assign.simple", 8 + 8 + 11 + addqd + dispatch},
        {"assign.real", 51 + 2 + 10 + addqd + dispatch}, // movmd reaches into a second word
        {"assign.structured", 11 + 19 + 6 + 8 + movsd + 4 + 8 + addd + dispatch},
        {"assign.structured.per_word", movsdWord},
        {"compare.structured", 11 + 6 + 16 + 3 + 4 + 4 + 53 + 8 + 16.5 + addd + dispatch},
        {"compare.structured.per_word", 35 + 3 + 3},
        {"sign.simple", 17 + branchNotTaken + addqd + dispatch},
        {"add.simple", 17 + branchNotTaken + addqd + dispatch},
        {"multiply.simple", 8 + 94 + 2 * (3 + branchNotTaken) + 10 + addqd + dispatch},
        {"and_or", 17 + addqd + dispatch},
        {"not", 17 + addqd + dispatch},
        {"port.per_symbol", 10 + 10 + addd + 3 + branchTaken},
        {"if.else", 8 + branchTaken + 12 + dispatch},
    }));
    INFO(id);
    CHECK(clocks(id) == Approx(sum).margin(0.5));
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
        // 70 clocks against 49, and 15 transfers of 16 bits against 8 of 32. The wait between the
        // two writes of the result varies with the phase of the bus.
        CHECK((us(older, "add.real") - us(usual, "add.real")) * 15 == Approx(21 + 2 * 7).margin(1));
        CHECK(us(older, "add.simple") == Approx(us(usual, "add.simple")).epsilon(0.001));
    }
}

TEST_CASE("A prediction sums the paper's figures for the operations that ran") {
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
