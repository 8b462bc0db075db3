#include "ui/cli/command_line.hpp"

#include "support/errors.hpp"
#include "support/spelling.hpp"
#include "ui/cli/command_table.hpp"
#include "ui/cli/common.hpp"

#include <CLI/CLI.hpp>

#include <algorithm>
#include <iostream>
#include <sstream>

namespace multimax::cli {
namespace {

// Without this CLI11 would take -1 for a very large number, and 010 for eight.
const CLI::Validator decimal(
    [](std::string& text) -> std::string {
        if (text.empty() || text.find_first_not_of("0123456789") != std::string::npos ||
            text.size() > 19)
            return "'" + text + "' is not a whole number of at most 19 digits";
        text.erase(0, std::min(text.find_first_not_of('0'), text.size() - 1));
        return "";
    },
    "");

// An unset shell variable must not pass for an option that was left out.
const CLI::Validator
    notEmpty([](const std::string& text) { return text.empty() ? "the value is empty" : ""; }, "");

void refuseUnknownCommand(CLI::App& app, const std::string& word) {
    std::vector<std::string> names;
    for (const CLI::App* command : app.get_subcommands({}))
        names.push_back(command->get_name());
    if (word.starts_with('-') || std::ranges::count(names, word) != 0)
        return;
    throw InputError(
        "there is no command '" + word + "'" +
        didYouMeanOr(word, names,
                     "use `multimax run FILE` to run a program, or `multimax --help`"));
}

OptionInfo describe(const CLI::Option& option) {
    OptionInfo info;
    for (const std::string& name : option.get_snames())
        info.names.push_back("-" + name);
    for (const std::string& name : option.get_lnames())
        info.names.push_back("--" + name);
    if (option.get_positional())
        info.valueName = option.get_name();
    else if (option.get_expected_max() > 0)
        info.valueName = option.get_type_name();
    info.required = option.get_required();
    info.help = option.get_description();
    return info;
}

CommandInfo describe(const CLI::App& app) {
    CommandInfo info{app.get_name(), app.get_description(), {}, {}};
    for (const CLI::Option* option : app.get_options())
        if (!option->get_group().empty())
            info.options.push_back(describe(*option));
    for (const CLI::App* command : app.get_subcommands({}))
        info.commands.push_back(describe(*command));
    return info;
}

} // namespace

template <class T>
void Options::value(const std::string& names, T& target, const std::string& valueName,
                    const std::string& help) {
    CLI::Option* option =
        app_->add_option(names, target, help)->type_name(valueName)->check(notEmpty);
    // One value each time that it is given, so that it cannot swallow the file's name.
    option->allow_extra_args(false);
    if constexpr (std::is_integral_v<T>)
        option->transform(decimal);
}

using Text = const std::string&;
template void Options::value(Text, std::string&, Text, Text);
template void Options::value(Text, unsigned&, Text, Text);
template void Options::value(Text, std::uint64_t&, Text, Text);
template void Options::value(Text, std::optional<double>&, Text, Text);
template void Options::value(Text, std::vector<std::string>&, Text, Text);

void Options::required(const std::string& name, std::string& target, const std::string& help) {
    app_->add_option(name, target, help)->required()->type_name("")->check(notEmpty);
}

void Options::flag(const std::string& names, bool& target, const std::string& help) {
    app_->add_flag(names, target, help);
}

CommandLine::CommandLine()
    : app_(std::make_unique<CLI::App>(
          "An emulator of the Encore Multimax 320 that runs Joyce programs.", "multimax")) {
    app_->set_version_flag("--version", "multimax " MULTIMAX_VERSION);
    app_->add_flag("--help-roff")->group(""); // hidden: it serves the installation
    app_->require_subcommand(0, 1);
    app_->footer(
        "Try:  multimax run example:primes -p 18\n\n"
        "Exit status: 0 done, 1 compile or assembly errors, 2 bad usage, setting or file,\n"
        "3 run-time failure, 4 deadlock, 5 --max-time reached.");
}

CommandLine::~CommandLine() = default;

Options CommandLine::addCommand(const std::string& name, const std::string& description,
                                const Action& action) {
    return Options(
        *app_->add_subcommand(name, description)->callback([this, action] { chosen_ = action; }));
}

ExitStatus CommandLine::execute(int argc, char** argv) {
    // Its arguments are an unfinished command line, which the parser would refuse.
    if (argc > 1 && argv[1] == std::string_view("--complete")) {
        printOut(completions(describe(*app_), {argv + 2, argv + argc}));
        return ExitStatus::Done;
    }
    if (argc > 1)
        refuseUnknownCommand(*app_, argv[1]);
    try {
        app_->parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        std::ostringstream help;
        const int status = app_->exit(error, help);
        printOut(help.str());
        return status == 0 ? ExitStatus::Done : ExitStatus::BadUsage;
    }
    if (chosen_)
        return chosen_();
    if (app_->count("--help-roff") != 0) {
        printOut(commandsInRoff(describe(*app_)));
        return ExitStatus::Done;
    }
    std::cerr << app_->help();
    return ExitStatus::BadUsage;
}

} // namespace multimax::cli
