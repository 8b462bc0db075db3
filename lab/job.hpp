// One program on a computer, from its start to its outcome.
#pragma once

#include "lab/computer.hpp"
#include "lab/guest_program.hpp"
#include "lab/kernel_view.hpp"
#include "lab/spin_checks.hpp"
#include "lab/statistics.hpp"

namespace multimax::lab {

struct JobRequest {
    unsigned processors = 1;
    umax::Environment environment;    // absent files are empty, or are kept in the result
    std::optional<Executable> kernel; // in place of the one that the settings choose

    // For a job that shares its computer.
    std::optional<std::uint32_t> memoryBytes; // for Joyce to use, in place of all that is free
    unsigned firstCpu = 0;                    // of those that an assembly program is confined to
};

// Throws InputError unless the machine has that many.
void checkProcessors(unsigned processors, const Settings& settings);

enum class Outcome : std::uint8_t { Done, BadFile, Failure, Deadlock, TimeLimit, Interrupted };

std::string_view nameOf(Outcome outcome);

struct RunResult {
    Outcome outcome;
    Statistics statistics;
    std::string report; // for standard error, after whatever the guest wrote there
    std::string output; // what the guest wrote, where the request gave no file for it
    std::string errors;
};

class Job {
public:
    // All that changes as it runs.
    struct State {
        std::optional<Inspector> inspector;
        std::optional<Activity> atProgramStart;
        std::optional<Activity> atProgramStop;
        std::string failureContext;
        std::optional<Outcome> outcome;
        std::string report;
        SpinChecks spinChecks;
        bool spinsForGood = false;
    };

    // Loads the program, which must outlive the job. Throws InputError.
    Job(Computer& computer, const GuestProgram& program, JobRequest request);
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;
    ~Job();

    // Call each time that the system pauses, which it should at nextUpdate() if not before. A job
    // that deadlocks keeps its processes.
    void update();
    Clock nextUpdate() const;

    // Ends it for a cause that it cannot see itself.
    void conclude(Outcome outcome, std::string report = "");

    std::optional<Outcome> outcome() const { return state_.outcome; }
    Statistics statistics() const;
    RunResult result() const; // once it has an outcome

    // Whether one of its processes waits for somebody to type.
    bool awaitsInput() const;

    // Whether its processes have been found to wait in loops that nothing will end, and where.
    bool spinsForGood() const { return state_.spinsForGood; }
    std::string spinningReport() const;

    const GuestProgram& program() const { return program_; }
    const umax::Job& processes() const { return *processes_; }
    unsigned processors() const { return processors_; }

    // When the initial agent, or an assembly program, started.
    std::optional<Clock> programStart() const;

    // These are null for an assembly program.
    const JoyceImage* image() const { return image_.get(); }
    Inspector* inspector() { return state_.inspector ? &*state_.inspector : nullptr; }

    // None for an assembly program, and once the master has gone. Good until the machine runs.
    std::optional<KernelView> kernel() const;

    const State& save() const { return state_; }
    void restore(const State& state) { state_ = state; }

private:
    Activity activity(Clock until) const;
    void checkSpinning();
    void concludeFromStatus();
    std::string fileProblem() const;

    Computer& computer_;
    const GuestProgram& program_;
    unsigned processors_;
    std::shared_ptr<umax::Job> processes_ = std::make_shared<umax::Job>();
    std::unique_ptr<JoyceImage> image_;
    Activity atStart_;
    State state_;
};

} // namespace multimax::lab
