#pragma once

#include <cstdint>
#include <span>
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

std::size_t characterCount(std::string_view text);

// At most so many characters, and "..." for the rest.
std::string shortened(std::string_view text, std::size_t mostCharacters);

// Text that cannot act on a terminal or spoil a page: control characters, but for those `kept`, and
// bytes that are not UTF-8 become \xNN.
std::string printable(std::string_view bytes, std::string_view kept = "", bool capitals = false);

// "1 seed", "2 seeds".
std::string counted(std::uint64_t count, std::string_view noun);

// Ascending numbers, as in "0-3,7", with "..." after so many ranges.
std::string rangesText(std::span<const std::uint64_t> numbers, std::string_view separator = ",",
                       std::size_t mostRanges = SIZE_MAX);

// "a Joyce", "an assembly".
std::string withArticle(std::string_view words);

constexpr bool isUtf8Continuation(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0) == 0x80;
}

} // namespace multimax
