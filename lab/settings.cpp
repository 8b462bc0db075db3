#include "lab/settings.hpp"

#include "support/files.hpp"
#include "support/numbers.hpp"
#include "support/spelling.hpp"
#include "support/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>
#include <bit>

namespace multimax::lab {
namespace {

constexpr std::size_t largestSettingsFile = 1 << 16;

std::vector<Setting> describeAll(Settings& settings) {
    std::vector<Setting> all = describe(settings.hardware);
    for (const auto& more : {describe(settings.umax), describe(settings.kernel)})
        all.insert(all.end(), more.begin(), more.end());
    return all;
}

template <class Number>
bool parse(std::string_view text, Number& number) {
    const auto [end, error] = fromChars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size();
}

// Each kind of field says what it allows, gives its value, and takes one if it is allowed.

std::string allowed(const Setting::Whole& field) {
    if (!field.powerOfTwo)
        return fmt::format("a whole number from {} to {}", field.least, field.most);
    return fmt::format("{}a power of two from {} to {}", field.least == 0 ? "0 or " : "",
                       std::max(field.least, 1U), field.most);
}
SettingValue valueOf(const Setting::Whole& field) {
    return std::int64_t{*field.value};
}
bool take(const Setting::Whole& field, std::string_view text) {
    unsigned number = 0;
    if (!parse(text, number) || number < field.least || number > field.most ||
        (field.powerOfTwo && std::popcount(number) > 1))
        return false;
    *field.value = number;
    return true;
}

std::string allowed(const Setting::Real& field) {
    return fmt::format("a number from {} to {}", field.least, field.most);
}
SettingValue valueOf(const Setting::Real& field) {
    return *field.value;
}
bool take(const Setting::Real& field, std::string_view text) {
    double number = 0;
    if (!parse(text, number) || !(number >= field.least && number <= field.most))
        return false;
    *field.value = number;
    return true;
}

std::string allowed(const Setting::Switch& /*field*/) {
    return "true or false";
}
SettingValue valueOf(const Setting::Switch& field) {
    return *field.value;
}
bool take(const Setting::Switch& field, std::string_view text) {
    if (text != "true" && text != "false")
        return false;
    *field.value = text == "true";
    return true;
}

std::string allowed(const Setting::Choice& field) {
    return fmt::format("{}", fmt::join(field.names, " or "));
}
SettingValue valueOf(const Setting::Choice& field) {
    return std::string(field.names[*field.index]);
}
bool take(const Setting::Choice& field, std::string_view text) {
    const auto found = std::ranges::find(field.names, text);
    if (found == field.names.end())
        return false;
    *field.index = static_cast<unsigned>(found - field.names.begin());
    return true;
}

// A name may be misspelt, or right but for its group.
std::string suggestion(std::string_view key, const std::vector<Setting>& all) {
    const auto lastPart = [](std::string_view name) { return name.substr(name.rfind('.') + 1); };
    std::vector<std::string> keys;
    for (const Setting& setting : all) {
        if (lastPart(setting.key) == lastPart(key))
            return didYouMeanOr(setting.key, {std::string(setting.key)}, "");
        keys.emplace_back(setting.key);
    }
    return didYouMeanOr(key, keys, "`multimax config` lists them all");
}

std::string textOf(const toml::node& node) {
    if (const auto* text = node.as_string())
        return text->get();
    if (const auto* whole = node.as_integer())
        return std::to_string(whole->get());
    if (const auto* real = node.as_floating_point())
        return toText(real->get());
    if (const auto* truth = node.as_boolean())
        return toText(truth->get());
    return node.is_array() ? "a list" : "a date or time";
}

void applyTable(Settings& settings, const toml::table& table, const std::string& prefix,
                const std::string& path) {
    for (const auto& [name, node] : table) {
        const std::string key = prefix + std::string(name.str());
        if (node.is_table() && prefix.empty()) {
            applyTable(settings, *node.as_table(), key + ".", path);
            continue;
        }
        try {
            settings.set(key, node.is_table() ? "a table" : textOf(node));
        } catch (const InputError& error) {
            throw InputError(
                fmt::format("{}:{}: {}", path, node.source().begin.line, error.what()));
        }
    }
}

} // namespace

void Settings::set(std::string_view key, std::string_view value) {
    const std::vector<Setting> all = describeAll(*this);
    const auto setting = std::ranges::find(all, key, &Setting::key);
    if (setting == all.end())
        throw InputError(fmt::format("unknown setting '{}'{}", key, suggestion(key, all)));
    std::visit(
        [&](const auto& field) {
            if (!take(field, value))
                throw InputError(
                    fmt::format("{} must be {}, not '{}'", key, allowed(field), value));
        },
        setting->field);
}

void Settings::assign(std::string_view assignment) {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos)
        throw InputError(fmt::format("a setting is written KEY=VALUE, not '{}'", assignment));
    set(trimmed(assignment.substr(0, equals)), trimmed(assignment.substr(equals + 1)));
}

void Settings::load(const std::string& tomlPath) {
    const std::string text = decodeText(readFile(tomlPath, largestSettingsFile));
    // Each point in a key is a level of recursion for the TOML library, which sets no bound.
    constexpr std::ptrdiff_t mostPoints = 4000;
    if (std::ranges::count(text, '.') > mostPoints)
        throw InputError(fmt::format("{}: a settings file may hold at most {} '.' characters",
                                     tomlPath, mostPoints));
    try {
        applyTable(*this, toml::parse(text), "", tomlPath);
    } catch (const toml::parse_error& error) {
        const toml::source_position place = error.source().begin;
        throw InputError(fmt::format("{}:{}:{}: not valid TOML: {}", tomlPath, place.line,
                                     place.column, error.description()));
    }
}

std::vector<SettingInfo> Settings::list() const {
    constexpr std::array origins = {"sourced", "assumed", "fitted"};
    Settings copy = *this;
    std::vector<SettingInfo> result;
    for (const Setting& setting : describeAll(copy))
        std::visit(
            [&](const auto& field) {
                result.push_back({std::string(setting.key), valueOf(field),
                                  std::string(setting.unit),
                                  origins.at(static_cast<std::size_t>(setting.origin)),
                                  std::string(setting.meaning), allowed(field)});
            },
            setting.field);
    return result;
}

std::string toText(const SettingValue& value) {
    return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

std::string toToml(const Settings& settings) {
    std::string text;
    for (const SettingInfo& info : settings.list()) {
        const char* quote = std::holds_alternative<std::string>(info.value) ? "\"" : "";
        text += fmt::format("# {} [{}]\n# {}{}{}\n{} = {}{}{}\n\n", info.meaning, info.origin,
                            info.allowed, info.unit.empty() ? "" : " ", info.unit, info.key, quote,
                            toText(info.value), quote);
    }
    return text;
}

} // namespace multimax::lab
