// One program on a computer, from its start to its outcome.
#pragma once

#include "lab/computer.hpp"
#include "lab/guest_program.hpp"
#include "lab/guests/runtime.hpp"
#include "lab/job_request.hpp"
#include "lab/outcome.hpp"
#include "lab/spin_checks.hpp"
#include "lab/statistics.hpp"

namespace multimax::lab {

// Throws InputError unless the machine has that many.
void checkProcessors(unsigned processors, const Settings& settings);

struct RunResult {
    Outcome outcome;
    Statistics statistics;
    std::string report; // for standard error, after whatever the guest wrote there
    std::string output; // what the guest wrote, where the request gave no file for it
    std::string errors;
    std::vector<Finding> findings{}; // of a failure or deadlock; the report is made from them
};

class Job {
public:
    // All that changes as it runs.
    struct State {
        std::optional<Activity> atProgramStart;
        std::optional<Activity> atProgramStop;
        std::optional<Outcome> outcome;
        std::string report;
        std::vector<Finding> findings;
        SpinChecks spinChecks;
        bool spinsForGood = false;
        Runtime::Snapshot runtime; // only in what save() returns
    };

    // Loads the program, which must outlive the job. Throws InputError.
    Job(Computer& computer, const GuestProgram& program, JobRequest request);
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;

    // Call each time that the system pauses, which it should at nextUpdate() if not before. A job
    // that deadlocks keeps its processes.
    void update();
    Clock nextUpdate() const;

    // Ends it for a cause that it cannot see itself.
    void conclude(Outcome outcome, std::string report = "");
    void concludeAsSpinning() { concludeWith(Outcome::Deadlock, spinningProcesses()); }

    std::optional<Outcome> outcome() const { return state_.outcome; }
    const std::string& report() const { return state_.report; }
    const std::vector<Finding>& findings() const { return state_.findings; }
    Statistics statistics() const;
    RunResult result() const; // once it has an outcome

    // Whether one of its processes waits for somebody to type.
    bool awaitsInput() const;

    // Whether its processes have been found to wait in loops that nothing will end, and where.
    bool spinsForGood() const { return state_.spinsForGood; }
    std::vector<Finding> spinningProcesses() const;
    std::string spinningReport() const;

    const GuestProgram& program() const { return program_; }
    const umax::ProcessGroup& processes() const { return *processes_; }
    unsigned processors() const { return processors_; }

    // When `program_us` began to count.
    std::optional<Clock> programStart() const;

    Runtime& runtime() { return *runtime_; }
    const Runtime& runtime() const { return *runtime_; }

    // Released. Null or none for a language other than Joyce, and the view also once the master
    // has gone; it is good until the machine runs.
    const JoyceImage* image() const;
    Inspector* inspector();
    std::optional<KernelView> kernel() const;

    State save() const;
    void restore(const State& state);

private:
    Activity activity(Clock until) const;
    void noteSpan();
    void checkSpinning();
    void concludeWith(Outcome outcome, std::vector<Finding> findings);
    std::string fileProblem() const;

    Computer& computer_;
    const GuestProgram& program_;
    unsigned processors_;
    std::shared_ptr<umax::ProcessGroup> processes_ = std::make_shared<umax::ProcessGroup>();
    std::unique_ptr<Runtime> runtime_;
    Activity atStart_;
    State state_;
};

} // namespace multimax::lab
