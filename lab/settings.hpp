// Every layer's settings, by name.
#pragma once

#include "emulator/multimax/settings.hpp"
#include "kernel/kernel.hpp"
#include "umax_shim/settings.hpp"

#include <string>

namespace multimax::lab {

using SettingValue = std::variant<std::int64_t, double, bool, std::string>;

struct SettingInfo {
    std::string key;
    SettingValue value;
    std::string unit;
    std::string origin; // "sourced", "assumed" or "fitted"
    std::string meaning;
    std::string allowed;
};

// The changing functions throw InputError for a wrong name or value.
struct Settings {
    hardware::Settings hardware;
    umax::Settings umax;
    kernel::Settings kernel;

    void set(std::string_view key, std::string_view value);
    void assign(std::string_view assignment); // KEY=VALUE
    void load(const std::string& tomlPath);

    std::vector<SettingInfo> list() const;
};

std::string toText(const SettingValue& value);

// A settings file that gives every value, each under its meaning.
std::string toToml(const Settings& settings);

} // namespace multimax::lab
