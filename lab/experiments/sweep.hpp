// One program on several numbers of processors, under each combination of some settings.
#pragma once

#include "lab/experiments/batch.hpp"

namespace multimax::lab {

struct Variation {
    std::string key;
    std::vector<std::string> values;

    // From KEY=A,B. Throws InputError.
    static Variation parse(std::string_view text);
};

// One value of each varied setting.
struct Combination {
    Settings settings;
    std::vector<SettingInfo> varied;

    std::vector<std::string> assignments() const; // each as KEY=VALUE
    std::string name() const;                     // empty if nothing is varied
};

struct SweepRequest {
    RunRequest common; // see Batch
    std::vector<unsigned> processors;
    std::vector<Variation> variations;

    // Gets the whole output of the first run that is done, if there is one. It is then finished.
    std::shared_ptr<umax::File> output{};

    // The last variation changes fastest. Throws InputError unless every point can start. Loading
    // the program takes a moment for each combination, and ends early if `keepGoing` says no.
    std::vector<Combination> plan(const GuestProgram& program,
                                  const std::function<bool()>& keepGoing = {}) const;
};

// Every figure covers the program alone, from the initial agent's start to the stop signal.
struct SweepPoint {
    BatchResult result;            // interrupted, if the sweep was cancelled before it ended
    std::optional<double> speedup; // if it and its baseline are both done
    bool outputDiffers = false;    // from that of the sweep's first run that is done

    bool done() const { return result.outcome == Outcome::Done; }
    unsigned processors() const { return result.statistics.processors; }
    double programUs() const { return result.statistics.programUs(); }
    std::optional<double> efficiency() const;
    double hitRate() const;
    double busLoad() const;

    // As shares of the time of all its processors.
    double lockWaiting() const;
    double idling() const;
};

// Time on p processors = time on one * (serialFraction + (1 - serialFraction) / p).
struct AmdahlFit {
    double serialFraction = 0; // outside 0 to 1 where the law cannot describe the times
    double largestError = 0;   // of a fitted time, as a share of the measured one

    bool meaningful() const { return serialFraction > 0 && serialFraction <= 1; }
    double speedup(double processors) const;
};

// From pairs of processors and speed-up. None unless there is one with several processors.
std::optional<AmdahlFit> fitAmdahl(const std::vector<std::pair<unsigned, double>>& speedups);

struct SweepGroup {
    Combination combination;
    SweepPoint baseline;            // on one processor, whether or not that is among the points
    std::vector<SweepPoint> points; // in the request's order
    std::optional<AmdahlFit> amdahl;
};

struct Sweep {
    std::string program;
    hardware::RunOptions options;
    std::vector<SweepGroup> groups;
    std::optional<std::string> output; // of the first run that is done; it may be cut short

    Outcome worst() const;
    bool anyEnded() const; // in whatever way, before the sweep was cancelled
    bool outputsDiffer() const;
};

// May be called from any thread. A cancelled sweep keeps its finished points. Throws InputError.
Sweep runSweep(const GuestProgram& program, const SweepRequest& request,
               const Parallelism& parallelism = {});

} // namespace multimax::lab
