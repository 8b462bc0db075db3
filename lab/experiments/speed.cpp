#include "lab/experiments/speed.hpp"

#include "support/errors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>

namespace multimax::lab {
namespace {

// Each follows a definition of p.
constexpr std::array<std::string_view, workloadNames.size()> workloadSources = {
    R"(type row = array [0..63] of integer;
agent worker(seed: integer);
var i, sum: integer; x: real; v: row;
begin
  while true do
    begin
      seed := (seed * 75 + 74) mod 65537; i := seed mod 64;
      if v[i] < seed then v[i] := seed else sum := (sum + v[i]) div 2;
      x := x * 0.5 + real(i)
    end
end;
agent main;
var n: integer;
begin
  while n < p - 1 do begin n := n + 1; worker(n) end;
  worker(0)
end;)",
    R"(type link = [number(integer)];
agent sender(c: link);
begin while true do c!number(1) end;
agent receiver(c: link);
var x: integer;
begin while true do c?number(x) end;
agent main;
var n: integer; c: link;
begin
  while n < 2 * p do begin +c; sender(c); receiver(c); n := n + 1 end
end;)",
    R"(type stream = [int(integer), eos];
agent main;
use generate, sieve, print;
var odd, primes: stream;
begin
  +odd; +primes; print(primes); sieve(odd, primes); generate(odd, 3, 2, 4999)
end;)",
    R"(agent main;
var i: integer;
begin while true do i := (i + 1) mod 1000 end;)",
};

// Linux keeps a high-water mark that a process can reset.
void resetPeakMemory() {
    std::ofstream("/proc/self/clear_refs") << "5";
}

std::optional<double> peakMegabytes() {
    std::ifstream status("/proc/self/status");
    double kilobytes = 0;
    for (std::string word; status >> word;)
        if (word == "VmHWM:" && status >> kilobytes)
            return kilobytes / 1024;
    return std::nullopt;
}

std::optional<LoopSpeed> timeLoop(const GuestProgram& program, const RunRequest& request,
                                  double seconds, const std::function<bool()>& keepGoing) {
    constexpr double stepMicroseconds = 20'000;
    resetPeakMemory();
    Run run(program, request);
    while (!run.job.programStart() && run.advance(stepMicroseconds / 100)) {
    }
    const Statistics before = run.statistics();
    const std::uint64_t sleptBefore = run.machine().skippedInstructions();
    const hardware::TimeBase& time = run.machine().time;
    const Clock end = run.machine().now() + time.clocksIn(seconds * 1e6);
    while (run.machine().now() < end &&
           run.advanceTo(std::min(end, run.machine().now() + time.clocksIn(stepMicroseconds))))
        if (!keepGoing())
            return std::nullopt;
    if (run.job.outcome().value_or(Outcome::Done) != Outcome::Done)
        throw InputError(fmt::format("the workload {} failed:\n{}{}", program.name,
                                     run.job.result().errors, run.job.result().report));

    const Statistics after = run.statistics();
    const Activity activity = after.whole.since(before.whole);
    const std::uint64_t slept = run.machine().skippedInstructions() - sleptBefore;
    return LoopSpeed{after.hostSeconds - before.hostSeconds,
                     time.microseconds(activity.clocks) / 1e6,
                     activity.total().instructions - slept,
                     slept,
                     peakMegabytes(),
                     activity};
}

} // namespace

bool SpeedResult::countersAgree() const {
    return usual.activity.clocks == exact.activity.clocks &&
           usual.activity.cpus == exact.activity.cpus && usual.activity.bus == exact.activity.bus;
}

std::optional<SpeedResult> measureSpeed(std::string_view workload, unsigned processors,
                                        double processorSeconds, Settings settings,
                                        const std::function<bool()>& keepGoing) {
    const auto found = std::ranges::find(workloadNames, workload);
    if (found == workloadNames.end())
        throw InputError(fmt::format("there is no workload '{}'; they are {}", workload,
                                     fmt::join(workloadNames, ", ")));
    const std::string name(workload);
    const GuestProgram program =
        translate({name + ".joyce", fmt::format("const p = {};\n{}", processors,
                                                workloadSources[found - workloadNames.begin()])});

    RunRequest request;
    request.processors = processors;
    settings.hardware.cpus = std::clamp(processors, settings.hardware.cpus, hardware::mostCpus);
    settings.umax.fork = settings.umax.reap = 0; // start-up is not timed, so need not be waited for
    request.settings = settings;
    const std::optional<LoopSpeed> usual =
        timeLoop(program, request, processorSeconds / processors, keepGoing);
    request.options.exact = true;
    const std::optional<LoopSpeed> exact =
        usual ? timeLoop(program, request, processorSeconds / processors, keepGoing) : std::nullopt;
    if (!usual || !exact)
        return std::nullopt;
    return SpeedResult{name, processors, *usual, *exact};
}

report::Table speedTable(const std::vector<SpeedResult>& results) {
    using report::number;
    report::Table table({"workload", "p", "simulated s", "M instr/s", "slept M", "x real time",
                         "exact M instr/s", "exact x real time", "x exact", "peak MB", "counters"});
    for (const SpeedResult& result : results) {
        const LoopSpeed& usual = result.usual;
        table.add({result.workload, number(result.processors), number(usual.simulatedSeconds, 2),
                   number(usual.instructionsPerSecond() / 1e6, 1),
                   number(static_cast<double>(usual.slept) / 1e6, 1),
                   number(usual.timesRealTime(), 1),
                   number(result.exact.instructionsPerSecond() / 1e6, 1),
                   number(result.exact.timesRealTime(), 1),
                   number(result.exact.hostSeconds / usual.hostSeconds, 1),
                   usual.peakMegabytes ? number(*usual.peakMegabytes) : report::Cell(),
                   result.countersAgree() ? "identical" : "DIFFERENT"});
    }
    return table;
}

} // namespace multimax::lab
