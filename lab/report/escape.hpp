// Any bytes, made safe to show.
#pragma once

#include "support/text.hpp"

#include <string>
#include <string_view>

namespace multimax::lab::report {

// For the text, or a quoted attribute, of HTML or SVG. Keeps tabs and line ends.
std::string escapeMarkup(std::string_view bytes);

// One word for a POSIX shell, on one line.
std::string shellWord(std::string_view bytes);

} // namespace multimax::lab::report
