// config and examples.
#include "ui/cli/common.hpp"
#include "ui/cli/shared_options.hpp"

#include <fmt/core.h>

namespace multimax::cli {
namespace {

struct ConfigCommand {
    SettingsOptions changes;
    bool asToml = false;

    void declare(Options& options) {
        changes.declare(options);
        options.flag("--toml", asToml, "Print them as a file for --config, with their ranges");
    }

    ExitStatus execute() const {
        const lab::Settings settings = changes.resolve();
        constexpr std::string_view row = "{:<28} {:>13} {:<10} {:<7} {}\n";
        const bool changed = !changes.files.empty() || !changes.assignments.empty();
        std::string table =
            fmt::format(row, "setting", changed ? "value" : "default", "unit", "origin", "meaning");
        for (const lab::SettingInfo& info : settings.list())
            table += fmt::format(row, info.key, lab::toText(info.value), info.unit, info.origin,
                                 info.meaning);
        printOut(asToml ? toToml(settings) : table);
        return ExitStatus::Done;
    }
};

struct ExamplesCommand {
    std::string name;

    void declare(Options& options) { options.value("NAME", name, "", "The example to print"); }

    ExitStatus execute() const {
        if (!name.empty()) {
            printOut(lab::findExample(name).contents);
            return ExitStatus::Done;
        }
        for (const EmbeddedFile& example : lab::examples())
            printOut(fmt::format("{}{}\n", lab::examplePrefix, example.name));
        return ExitStatus::Done;
    }
};

} // namespace

void addInfoCommands(CommandLine& commands) {
    commands.add<ConfigCommand>("config",
                                "List every setting with its default, unit, origin and meaning");
    commands.add<ExamplesCommand>("examples", "List the built-in examples, or print one");
}

} // namespace multimax::cli
