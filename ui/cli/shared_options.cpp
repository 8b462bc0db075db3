#include "ui/cli/shared_options.hpp"

#include "ui/cli/common.hpp"

namespace multimax::cli {

void ProgramOptions::declare(Options& options, const std::string& help) {
    options.required("FILE", file, help);
    options.value("-I", includeFolders, "DIR", "A folder where `use` and .include look");
}

lab::GuestProgram ProgramOptions::load() const {
    lab::GuestProgram program = lab::loadProgram(file, includeFolders);
    printError(render(program.warnings));
    return program;
}

void SettingsOptions::declare(Options& options) {
    options.value("--set", assignments, "KEY=VALUE",
                  "Change a setting; `multimax config` lists them");
    options.value("--config", files, "FILE", "Read settings from a TOML file; --set overrides it");
}

lab::Settings SettingsOptions::resolve() const {
    lab::Settings settings;
    for (const std::string& file : files)
        settings.load(file);
    for (const std::string& assignment : assignments)
        settings.assign(assignment);
    return settings;
}

void MachineOptions::declare(Options& options) {
    settings.declare(options);
    options.flag("--exact", run.exact, "Step every instruction in time order, with no shortcut");
    options.value("--seed", run.seed, "N",
                  "Perturb the timing to get another schedule; default 0, none");
    options.value("--max-time", maxSeconds, "SECONDS", "Stop after this much simulated time");
}

lab::RunRequest MachineOptions::request() const {
    lab::RunRequest result;
    result.settings = settings.resolve();
    result.options = run;
    result.maxSeconds = maxSeconds;
    return result;
}

} // namespace multimax::cli
