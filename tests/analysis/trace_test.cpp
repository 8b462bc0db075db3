#include "lab/analysis/trace.hpp"
#include "tests/analysis/programs.hpp"
#include "tests/scratch_folder.hpp"

#include <nlohmann/json.hpp>

#include <set>

namespace multimax::testing {
namespace {

// Runs a program, and reads its trace back as a viewer would.
struct Traced {
    struct Slice {
        int track;
        std::string category;
        std::string name;
        double start;
        double end = 0;
        std::size_t depth;
    };

    Traced(const lab::GuestProgram& program, const lab::RunRequest& request,
           const lab::TraceOptions& options = {}) {
        const ScratchFolder folder;
        lab::Run running(program, request);
        lab::Tracer tracer(running.computer, running.job, folder.path("t.json"), options);
        statistics = running.finish().statistics;
        notice = tracer.finish();
        const std::string text = readFile(folder.path("t.json"));
        bytes = text.size();
        events = nlohmann::json::parse(text).at("traceEvents");
        readSlices();
    }

    void readSlices() {
        std::map<int, std::vector<Slice>> open;
        std::map<int, double> latest;
        for (const nlohmann::json& event : events) {
            if (event["ph"] != "B" && event["ph"] != "E")
                continue;
            const int track = event["tid"];
            const double time = event["ts"];
            REQUIRE(time >= std::exchange(latest[track], time));
            if (event["ph"] == "B") {
                open[track].push_back(
                    {track, event["cat"], event["name"], time, 0, open[track].size()});
            } else {
                REQUIRE(!open[track].empty());
                slices.emplace_back(open[track].back()).end = time;
                open[track].pop_back();
            }
        }
        for (const auto& [track, unfinished] : open)
            CHECK(unfinished.empty());
    }

    std::vector<nlohmann::json> where(const char* key, const char* value) const {
        std::vector<nlohmann::json> found;
        for (const nlohmann::json& event : events)
            if (event.value(key, "") == value)
                found.push_back(event);
        return found;
    }

    double microsecondsIn(std::string_view category, double from = 0, double to = 1e18) const {
        double sum = 0;
        for (const Slice& slice : slices)
            if (slice.category == category)
                sum += std::max(0.0, std::min(slice.end, to) - std::max(slice.start, from));
        return sum;
    }

    lab::Statistics statistics{{}};
    std::string notice;
    std::size_t bytes = 0;
    nlohmann::json events;
    std::vector<Slice> slices;
};

lab::TraceOptions windowOf(std::string_view text) {
    lab::TraceOptions options;
    options.setWindow(text);
    return options;
}

} // namespace

TEST_CASE("a trace has tracks, agents, lock waits, arrows and counters") {
    const Traced trace(compiled(fanInSource), on(4));
    const lab::Statistics& statistics = trace.statistics;
    CHECK(trace.notice.empty());
    CHECK(trace.events == Traced(compiled(fanInSource), exactly(on(4))).events);
    REQUIRE(trace.where("name", "thread_name").size() == 4);
    CHECK(trace.where("name", "thread_name")[3]["args"]["name"] == "CPU 3");

    for (const Traced::Slice& slice : trace.slices) {
        if (slice.category == "agent")
            CHECK((slice.depth == 0 && (slice.name == "main" || slice.name == "sender")));
        else if (slice.category == "lock")
            CHECK((slice.depth <= 1 && slice.name.ends_with("lock")));
        else
            CHECK((slice.name == "output to main" || slice.name == "input from sender"));
    }
    CHECK(trace.microsecondsIn("lock") ==
          Approx(statistics.microseconds(statistics.program.total().lockWait)).epsilon(0.1));

    REQUIRE(trace.where("ph", "s").size() == 80);
    REQUIRE(trace.where("ph", "f").size() == 80);
    const auto startsSlice = [&](const nlohmann::json& event, std::string_view category) {
        return std::ranges::any_of(trace.slices, [&](const Traced::Slice& slice) {
            return slice.category == category && slice.track == event["tid"] &&
                   slice.start == event["ts"];
        });
    };
    for (const nlohmann::json& tail : trace.where("ph", "s"))
        CHECK(startsSlice(tail, "communication"));
    for (const nlohmann::json& head : trace.where("ph", "f"))
        CHECK(startsSlice(head, "agent"));

    const std::vector<nlohmann::json> load = trace.where("name", "bus load");
    double busyUs = 0;
    for (std::size_t n = 0; n < load.size(); ++n)
        busyUs +=
            load[n]["args"]["percent"].get<double>() / 100 *
            ((n + 1 < load.size() ? load[n + 1]["ts"].get<double>() : statistics.programUs()) -
             load[n]["ts"].get<double>());
    CHECK(busyUs / statistics.programUs() ==
          Approx(statistics.utilization(statistics.program)).epsilon(0.01));
    CHECK(trace.where("name", "ready queue 1").size() > 2);
}

TEST_CASE("one processor's queue grows to hold all five agents") {
    int longest = 0;
    for (const auto& sample : Traced(compiled(fanInSource), on(1)).where("name", "ready queue 0"))
        longest = std::max(longest, sample["args"]["length"].get<int>());
    CHECK(longest == 5);
}

TEST_CASE("a window holds just that part of the whole trace") {
    const Traced whole(compiled(fanInSource), on(3));
    const Traced part(compiled(fanInSource), on(3), windowOf("1.5-3"));
    for (const nlohmann::json& event : part.events)
        CHECK(event.value("ts", 2000.0) == Approx(2250).margin(750.1));
    for (const char* category : {"agent", "lock", "communication"})
        CHECK(part.microsecondsIn(category) ==
              Approx(whole.microsecondsIn(category, 1500, 3000)).margin(0.5));
    CHECK(part.where("name", "ready queue 2").front()["ts"] == Approx(1500).margin(0.1));
    CHECK_THAT(Traced(compiled(fanInSource), on(3), windowOf("900-")).notice, Contains("empty"));

    // No event falls in this window, yet an agent runs all through it.
    const Traced quiet(compiled(failingSource), on(3), windowOf("2-2.5"));
    CHECK(quiet.microsecondsIn("agent") == Approx(3 * 500).margin(0.5));
}

TEST_CASE("a window must be two times in order") {
    const char* text = GENERATE("", "5", "-", "-5", "a-b", "3-2", "2-2", "1-2-3", "nan-4", "1-inf");
    CHECK_THROWS_AS(windowOf(text), InputError);
}

TEST_CASE("a trace stops within its limit, and says so") {
    lab::TraceOptions options;
    options.setLimit(0.1);
    const Traced trace(lab::loadProgram("example:primes"), on(8), options);
    CHECK(trace.bytes <= 100'000);
    CHECK(trace.bytes > 85'000);
    CHECK_THAT(trace.notice, Contains("limit of 0.1 MB"));
    CHECK(trace.where("ph", "i").at(0)["name"] == trace.notice);
    CHECK_THROWS_AS(options.setLimit(0), InputError);
}

TEST_CASE("a trace is whole after any outcome, and with any bytes in a name") {
    const std::string name = "a\"b\\c\n\x01\xFF.joyce";
    lab::RunRequest request = on(3);
    request.maxSeconds = 0.3;
    for (const std::string& source : {fanInSource, failingSource, deadlockingSource,
                                      std::string("agent main; begin while true do end;")}) {
        const Traced trace({name, joyce::compileText(source, name, {})}, request);
        CHECK(trace.events[0]["args"]["name"] == "a\"b\\c\n\x01\uFFFD.joyce");
        CHECK(trace.microsecondsIn("agent") > trace.statistics.programUs() / 3);
    }
}

TEST_CASE("an assembly program's trace shows its processes and the shim") {
    const unsigned processors = GENERATE(1, 2);
    const Traced trace(twoProcesses("nop", "divd 1, r3"), on(processors));
    std::set<std::string> names;
    for (const Traced::Slice& slice : trace.slices)
        names.insert(slice.name);
    CHECK(names == std::set<std::string>{"in the shim", "process 1", "process 2"});

    const Profiled profiled(twoProcesses("nop", "divd 1, r3"), on(processors));
    const lab::TimeParts& whole = profiled.time.whole;
    const ns32000::Clock switching =
        rowNamed(profiled.time.routines, "(switching processes)").time.shim;
    CHECK(trace.microsecondsIn("process") ==
          Approx(trace.statistics.microseconds(whole.total() - whole.idle - switching)));
    CHECK(trace.microsecondsIn("shim") ==
          Approx(trace.statistics.microseconds(whole.shim - switching)));
}

} // namespace multimax::testing
