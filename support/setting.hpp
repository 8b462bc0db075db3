#pragma once

#include <cstdint>
#include <string_view>
#include <variant>
#include <vector>

namespace multimax {

// How far a default can be trusted.
enum class Origin : std::uint8_t { Sourced, Assumed, Fitted };

// A named figure, bound to the field that holds it. Each layer lists its own.
struct Setting {
    struct Whole {
        unsigned* value;
        unsigned least;
        unsigned most;
        bool powerOfTwo = false; // or zero, if that is in range
    };
    struct Real {
        double* value;
        double least;
        double most;
    };
    struct Switch {
        bool* value;
    };
    struct Choice {
        unsigned* index;
        std::vector<std::string_view> names;
    };

    std::string_view key;
    std::variant<Whole, Real, Switch, Choice> field;
    std::string_view unit;
    Origin origin;
    std::string_view meaning;
};

} // namespace multimax
