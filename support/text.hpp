#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace multimax {

// Turns a text file's bytes into UTF-8 with '\n' line ends. Reads UTF-16 that has a byte-order
// mark, UTF-8, and anything else as Latin-1; drops the mark and a final Ctrl-Z.
std::string decodeText(std::string_view bytes);

// The lines of a decoded text, without their ends.
std::vector<std::string_view> splitLines(std::string_view text);

std::string lowerCase(std::string_view text);

// Without white space at either end.
std::string_view trimmed(std::string_view text);

// "a Joyce", "an assembly".
std::string withArticle(std::string_view words);

constexpr bool isUtf8Continuation(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0) == 0x80;
}

} // namespace multimax
