// A thin face on CLI11, which is slow to compile and so is included by one file only.
#pragma once

#include "lab/outcome.hpp"

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace multimax::cli {

using lab::ExitStatus;

// Binds one command's arguments to variables. A name with no dash is positional.
class Options {
public:
    explicit Options(CLI::App& app) : app_(&app) {}

    // T is std::string, unsigned, std::uint64_t or std::optional<double>; or
    // std::vector<std::string> for an option that can be repeated.
    template <class T>
    void value(const std::string& names, T& target, const std::string& valueName,
               const std::string& help);

    void required(const std::string& name, std::string& target, const std::string& help);
    void flag(const std::string& names, bool& target, const std::string& help);

private:
    CLI::App* app_;
};

class CommandLine {
public:
    CommandLine();
    CommandLine(const CommandLine&) = delete;
    CommandLine& operator=(const CommandLine&) = delete;
    ~CommandLine();

    // A command is a struct of arguments with `void declare(Options&)` and `ExitStatus execute()`,
    // which may throw SourceError or InputError.
    template <class Command>
    void add(const std::string& name, const std::string& description) {
        const auto command = std::make_shared<Command>();
        Options options = addCommand(name, description, [command] { return command->execute(); });
        command->declare(options);
    }

    ExitStatus execute(int argc, char** argv);

private:
    using Action = std::function<ExitStatus()>;

    Options addCommand(const std::string& name, const std::string& description,
                       const Action& action);

    std::unique_ptr<CLI::App> app_;
    Action chosen_;
};

// One for each file of commands.
void addRunCommand(CommandLine& commands);
void addTranslateCommands(CommandLine& commands);
void addTable1Command(CommandLine& commands);
void addSweepCommand(CommandLine& commands);
void addBootCommand(CommandLine& commands);
void addDebugCommand(CommandLine& commands);
void addGuiCommand(CommandLine& commands);
void addBenchmarkCommand(CommandLine& commands);
void addInfoCommands(CommandLine& commands);

} // namespace multimax::cli
