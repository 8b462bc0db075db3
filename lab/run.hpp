// One program on one machine, from reset to its result.
#pragma once

#include "lab/guest_program.hpp"
#include "lab/reports.hpp"
#include "lab/statistics.hpp"
#include "umax_shim/system.hpp"

#include <functional>

namespace multimax::lab {

// Simulated time is kept in 64 bits of picoseconds, which this stays well within.
inline constexpr double longestRunSeconds = 1e6;

struct RunRequest {
    Settings settings;
    unsigned processors = 1;
    hardware::RunOptions options;
    std::optional<double> maxSeconds;
    umax::Environment environment;    // absent files are empty, or are kept in the result
    std::optional<Executable> kernel; // in place of the one that the settings choose

    // Throws InputError if the number of processors or the time limit is out of range.
    void check() const;
};

enum class Outcome : std::uint8_t { Done, BadFile, Failure, Deadlock, TimeLimit, Interrupted };

std::string_view nameOf(Outcome outcome);

struct RunResult {
    Outcome outcome;
    Statistics statistics;
    std::string report; // for standard error, after whatever the guest wrote there
    std::string output; // what the guest wrote, where the request gave no file for it
    std::string errors;
};

class Run {
public:
    // Boots the machine and loads the program, which must outlive the run. Throws InputError.
    Run(const GuestProgram& program, RunRequest request);

    // Goes on for this much simulated time at most. Returns false once the run is over.
    bool advance(double microseconds);

    // Runs to the end, or until `keepGoing`, which is asked now and then, says no.
    RunResult finish(const std::function<bool(const Run&)>& keepGoing = {});

    Statistics statistics() const;

    hardware::Machine& machine() { return machine_; }
    const umax::System& system() const { return system_; }

    // Null for an assembly program.
    const JoyceImage* image() const { return image_.get(); }

    // None for an assembly program, and once the master has gone.
    std::optional<KernelState> kernelState() const;

private:
    Activity activity(Clock until) const;
    void noteMilestones();
    void conclude(Outcome outcome, std::string report = "");
    void concludeEndedJob();
    std::string spinningReport() const;

    const GuestProgram& program_;
    RunRequest request_;
    hardware::Machine machine_;
    umax::System system_;
    std::shared_ptr<umax::Job> job_ = std::make_shared<umax::Job>();
    std::unique_ptr<JoyceImage> image_;
    std::unique_ptr<Inspector> inspector_;

    Clock deadline_ = 0;
    Activity atStart_;
    std::optional<Activity> atProgramStart_;
    std::optional<Activity> atProgramStop_;
    std::string failureContext_;
    std::optional<Outcome> outcome_;
    std::string report_;
    double hostSeconds_ = 0;
};

} // namespace multimax::lab
