// The JSON that scripts read. Keys may be added, never renamed or dropped.
#pragma once

#include "lab/run.hpp"

#include <nlohmann/json_fwd.hpp>

namespace multimax::lab {

// To use one, include <nlohmann/json.hpp>.
using Json = nlohmann::ordered_json;

// Indented, with a final line end. Bytes that are not UTF-8, as in a file's name, become U+FFFD.
std::string jsonText(const Json& json);

// Every setting, by its key.
Json configJson(const Settings& settings);

std::string toJson(const RunResult& result);

} // namespace multimax::lab
