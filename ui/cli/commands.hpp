// What each command does once its arguments are parsed. Each returns the exit status, or throws
// SourceError or InputError.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace multimax::cli {

enum ExitStatus : int {
    Done = 0,
    SourceErrors = 1,
    BadUsage = 2,
    RunTimeFailure = 3,
    Deadlock = 4,
    TimeLimit = 5,
    Interrupted = 130, // as shells report SIGINT
};

struct SettingsArguments {
    std::vector<std::string> files;
    std::vector<std::string> assignments;
};

struct RunArguments {
    std::string file;
    std::vector<std::string> includeFolders;
    SettingsArguments settings;
    unsigned processors = 1;
    std::string input;
    std::string output;
    std::vector<std::string> readable;
    std::vector<std::string> writable;
    bool exact = false;
    std::uint64_t seed = 0;
    std::optional<double> maxSeconds;
    std::string stats;
    bool summary = false;
    bool quiet = false;
};

struct TranslateArguments {
    std::string file;
    std::vector<std::string> includeFolders;
    std::string output;
    bool list = false;
    bool raw = false;
};

ExitStatus run(const RunArguments& arguments);
ExitStatus compile(const TranslateArguments& arguments);
ExitStatus assemble(const TranslateArguments& arguments);
ExitStatus disassemble(const TranslateArguments& arguments);
ExitStatus showConfig(const SettingsArguments& arguments, bool asToml);
ExitStatus showExamples(const std::string& name);

} // namespace multimax::cli
