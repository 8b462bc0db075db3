// How fast the host emulates: the default loop, with the exact loop as its baseline.
#pragma once

#include "lab/report/table.hpp"
#include "lab/run.hpp"

namespace multimax::lab {

inline constexpr std::array<std::string_view, 4> workloadNames = {"compute", "communicate", "sieve",
                                                                  "idle"};

// One loop's work on a stretch of a program, without the start-up before it.
struct LoopSpeed {
    double hostSeconds = 0;
    double simulatedSeconds = 0;
    std::uint64_t executed = 0;          // instructions that the host really ran
    std::uint64_t slept = 0;             // those that sleeping CPUs were credited with
    std::optional<double> peakMegabytes; // of the whole process, where the host can tell
    Activity activity;

    double instructionsPerSecond() const { return static_cast<double>(executed) / hostSeconds; }
    double timesRealTime() const { return simulatedSeconds / hostSeconds; }
};

struct SpeedResult {
    std::string workload;
    unsigned processors = 0;
    LoopSpeed usual;
    LoopSpeed exact;

    bool countersAgree() const;
};

// Runs `processorSeconds` divided by the processors, or to the program's end. None if `keepGoing`
// says no. Throws InputError for an unknown workload.
std::optional<SpeedResult> measureSpeed(std::string_view workload, unsigned processors,
                                        double processorSeconds, Settings settings,
                                        const std::function<bool()>& keepGoing);

report::Table speedTable(const std::vector<SpeedResult>& results);

} // namespace multimax::lab
