// What the fuzzer tries. A target takes any bytes, and throws or crashes only for a fault of ours.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace multimax::fuzz {

struct Target {
    std::string_view name;
    bool (*attempt)(std::string_view bytes); // false if the product refuses them, as it may
    std::vector<std::string> (*seeds)();     // good inputs to start from
};

std::span<const Target> targets();

// Throws InputError if there is none.
const Target& findTarget(std::string_view name);

} // namespace multimax::fuzz
