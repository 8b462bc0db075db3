// Groups of options that several commands take.
#pragma once

#include "lab/run.hpp"
#include "ui/cli/command_line.hpp"

namespace multimax::cli {

// FILE and -I.
struct ProgramOptions {
    std::string file;
    std::vector<std::string> includeFolders;

    void declare(
        Options& options,
        const std::string& help = "A .joyce, .pcode or .s file, an executable, or example:NAME");

    // Prints its warnings.
    lab::GuestProgram load() const;
};

// --set and --config.
struct SettingsOptions {
    std::vector<std::string> files;
    std::vector<std::string> assignments;

    void declare(Options& options);

    // The files in order, and then the assignments.
    lab::Settings resolve() const;
};

// Those, with --exact, --seed and --max-time.
struct MachineOptions {
    SettingsOptions settings;
    hardware::RunOptions run;
    std::optional<double> maxSeconds;

    void declare(Options& options);
    lab::RunRequest request() const;
};

} // namespace multimax::cli
