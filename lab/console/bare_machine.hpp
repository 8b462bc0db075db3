// A machine that boots the user's own ROM, with no shim.
#pragma once

#include "lab/job.hpp"

#include <utility>

namespace multimax::lab::console {

// A source, assembled for the ROM's address; an executable; or a raw image, placed at that address.
// Throws SourceError or InputError.
Executable loadRom(const std::string& path, const std::vector<std::string>& includeFolders = {},
                   std::vector<Diagnostic>* warnings = nullptr);

class BareMachine {
public:
    // Every CPU starts at the entry. Throws InputError if a section lies in neither the ROM nor
    // shared memory.
    BareMachine(Executable rom, const Settings& settings, const hardware::RunOptions& options = {},
                std::optional<double> maxSeconds = std::nullopt);

    // Runs for at most this much simulated time. Returns false once the run is over.
    bool advance(double microseconds);
    void interrupt() { conclude(Outcome::Interrupted, "interrupted\n"); }

    // What has been printed on the console since the last call.
    std::string takeOutput() { return std::exchange(machine.controlCard.console, ""); }

    std::optional<Outcome> outcome() const { return outcome_; }
    const std::string& report() const { return report_; } // why it ended, and where the CPUs were

    hardware::Machine machine;

private:
    void conclude(Outcome outcome, std::string cause);
    Progress runTo(Clock limit);
    void checkSpinning();

    Executable rom_;
    TimeLimit limit_;
    SpinChecks spinChecks_;
    hardware::DryRun dryRun_;
    bool spinsForGood_ = false;
    unsigned haltedCpus_ = 0;
    std::optional<Outcome> outcome_;
    std::string report_;
};

} // namespace multimax::lab::console
