// config and examples.
#include "lab/guest_program.hpp"
#include "ui/cli/common.hpp"

#include <fmt/core.h>

namespace multimax::cli {

ExitStatus showConfig(const SettingsArguments& arguments, bool asToml) {
    const lab::Settings settings = resolve(arguments);
    if (asToml) {
        printOut(toToml(settings));
        return Done;
    }
    constexpr std::string_view row = "{:<28} {:>13} {:<10} {:<7} {}\n";
    const bool changed = !arguments.files.empty() || !arguments.assignments.empty();
    std::string table =
        fmt::format(row, "setting", changed ? "value" : "default", "unit", "origin", "meaning");
    for (const lab::SettingInfo& info : settings.list())
        table += fmt::format(row, info.key, lab::toText(info.value), info.unit, info.origin,
                             info.meaning);
    printOut(table);
    return Done;
}

ExitStatus showExamples(const std::string& name) {
    if (!name.empty()) {
        printOut(lab::findExample(name).contents);
        return Done;
    }
    for (const EmbeddedFile& example : lab::examples())
        printOut(fmt::format("{}{}\n", lab::examplePrefix, example.name));
    return Done;
}

} // namespace multimax::cli
