// Any bytes, made safe to show.
#pragma once

#include <string>
#include <string_view>

namespace multimax::lab::report {

// Valid UTF-8 with no control character but those in `kept`. Other bytes are written as \xNN.
std::string printable(std::string_view bytes, std::string_view kept = "");

// For the text, or a quoted attribute, of HTML or SVG. Keeps tabs and line ends.
std::string escapeMarkup(std::string_view bytes);

// One word for a POSIX shell, on one line.
std::string shellWord(std::string_view bytes);

// Of valid UTF-8.
std::size_t characterCount(std::string_view text);

} // namespace multimax::lab::report
