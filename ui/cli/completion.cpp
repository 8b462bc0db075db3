#include "lab/guest_program.hpp"
#include "lab/settings.hpp"
#include "ui/cli/command_table.hpp"

#include <fmt/core.h>

#include <utility>

namespace multimax::cli {
namespace {

class Completion {
public:
    explicit Completion(std::string typed) : typed_(std::move(typed)) {}

    // `before` is the words between the command's name and the one being typed.
    void offerArgument(const CommandInfo& command, const std::vector<std::string>& before) {
        const OptionInfo* awaitingValue = nullptr;
        bool hasPositional = false;
        for (const std::string& word : before) {
            if (std::exchange(awaitingValue, nullptr) != nullptr)
                continue;
            awaitingValue = optionWithValue(command, word);
            hasPositional = hasPositional || !word.starts_with('-');
        }
        if (const std::size_t equals = typed_.find('=');
            !awaitingValue && typed_.starts_with("--") && equals != std::string::npos) {
            awaitingValue = optionWithValue(command, typed_.substr(0, equals));
            prefix_ = typed_.substr(0, equals + 1);
        }

        const auto positional = std::ranges::find_if(command.options, &OptionInfo::isPositional);
        if (awaitingValue)
            offerValue(awaitingValue->valueName);
        else if (typed_.starts_with('-') || hasPositional || positional == command.options.end())
            offerOptions(command);
        else
            offerPositional(positional->valueName);
    }

    void offerCommand(const CommandInfo& program) {
        if (typed_.starts_with('-'))
            offerOptions(program);
        for (const CommandInfo& command : program.commands)
            offer(command.name, command.help);
    }

    std::string text() const { return fmt::format("{}\n{}", kind_, lines_); }

private:
    static const OptionInfo* optionWithValue(const CommandInfo& command, std::string_view name) {
        for (const OptionInfo& option : command.options)
            if (option.isNamed(name) && !option.isFlag())
                return &option;
        return nullptr;
    }

    void offerOptions(const CommandInfo& command) {
        for (const OptionInfo& option : command.options)
            for (const std::string& name : option.names)
                offer(name, option.help);
    }

    void offerValue(std::string_view valueName) {
        if (valueName == "FILE" || valueName == "OUT" || valueName == "PNG")
            kind_ = "files";
        else if (valueName == "DIR")
            kind_ = "folders";
        else if (valueName.starts_with("KEY="))
            for (const lab::SettingInfo& setting : lab::Settings().list())
                offer(setting.key + "=", setting.meaning);
    }

    // A positional FILE is a program, and a positional NAME is an example's.
    void offerPositional(std::string_view valueName) {
        offerValue(valueName);
        if (valueName != "NAME" && !typed_.starts_with(lab::examplePrefix)) {
            offer(std::string(lab::examplePrefix), "A built-in example");
            return;
        }
        kind_ = "words";
        const std::string_view prefix =
            typed_.starts_with(lab::examplePrefix) ? lab::examplePrefix : "";
        for (const EmbeddedFile& example : lab::examples())
            offer(fmt::format("{}{}", prefix, example.name), "");
    }

    void offer(const std::string& word, std::string meaning) {
        std::ranges::replace(meaning, '\n', ' ');
        if ((prefix_ + word).starts_with(typed_))
            lines_ += fmt::format("{}{}\t{}\n", prefix_, word, meaning);
    }

    std::string typed_;
    std::string prefix_; // "--option=", if the value is typed in the same word
    std::string_view kind_ = "words";
    std::string lines_;
};

} // namespace

std::string completions(const CommandInfo& program, std::vector<std::string> words) {
    if (words.empty())
        words.emplace_back();
    Completion completion(words.back());
    words.pop_back();
    if (words.empty())
        completion.offerCommand(program);
    else if (const auto command = std::ranges::find(program.commands, words[0], &CommandInfo::name);
             command != program.commands.end())
        completion.offerArgument(*command, {words.begin() + 1, words.end()});
    return completion.text();
}

} // namespace multimax::cli
