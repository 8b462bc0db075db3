// One program on a machine of its own, from reset to its result.
#pragma once

#include "lab/job.hpp"

#include <functional>

namespace multimax::lab {

struct RunRequest : JobRequest {
    Settings settings;
    hardware::RunOptions options;
    std::optional<double> maxSeconds;

    // Throws InputError if the number of processors or the time limit is out of range.
    void check() const;
};

class Run {
public:
    // Everything but the guest's files. Snapshots share the memory that they agree on.
    struct Snapshot {
        hardware::Machine::Snapshot machine;
        umax::System::Snapshot system;
        Job::State job;
    };

    // Boots the machine and loads the program, which must outlive the run. Throws InputError.
    Run(const GuestProgram& program, const RunRequest& request);

    // These go on up to a clock, or for so long, or until pause() is called or a read is
    // interrupted. They return false once the run is over.
    bool advanceTo(Clock limit);
    bool advance(double microseconds);

    // For an observer to call: returns from advancing after the present instruction.
    void pause();

    // Runs to the end, or until `keepGoing`, which is asked now and then, says no.
    RunResult finish(const std::function<bool(const Run&)>& keepGoing = {});

    Statistics statistics() const;

    // A snapshot fits only the run that made it.
    Snapshot save();
    void restore(const Snapshot& snapshot);

    hardware::Machine& machine() { return computer.machine; }

    Computer computer;
    Job job;

private:
    TimeLimit limit_;
    bool pauseWanted_ = false;
    double hostSeconds_ = 0;
};

} // namespace multimax::lab
