// How text is stored in a file, and the way there and back without losing a byte.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace multimax {

// Windows-1252 is Latin-1 with quotes, dashes and the like in place of most unused control codes.
enum class Encoding : std::uint8_t { Utf8, Utf16Little, Utf16Big, Windows1252 };

std::string_view nameOf(Encoding encoding);

// All that a file holds besides its text.
struct TextFormat {
    Encoding encoding = Encoding::Utf8;
    std::string byteOrderMark{};
    std::string endMark{}; // a final Ctrl-Z and any line ends after it
    std::string oddByte{}; // of UTF-16 that was cut short

    // The same, as far as UTF-8 has it.
    TextFormat asUtf8() const;
};

struct StoredText {
    // UTF-8 with the file's own line ends. Half a surrogate pair is coded like any character.
    std::string text;
    TextFormat format;
};

// Reads UTF-16 that has a byte-order mark, UTF-8, and anything else as Windows-1252.
StoredText decodeExactly(std::string_view bytes);

// The inverse of decodeExactly(), for any bytes. If the encoding lacks a character of the text, the
// whole is given in UTF-8.
std::string encodeOrWiden(std::string_view text, const TextFormat& format);

// The first character of the text that the encoding lacks, or an empty view.
std::string_view firstLacking(std::string_view text, Encoding encoding);

// The bytes themselves if they are UTF-8, and otherwise what they mean in Windows-1252.
std::string asUtf8(std::string_view bytes);

// The bytes of the character at the start of a UTF-8 text, and its code.
std::string_view firstCharacter(std::string_view text);
char32_t codeOf(std::string_view character);

struct Character {
    std::string_view bytes;
    std::optional<char32_t> code; // none for one byte that is no part of well-formed UTF-8
};

// Takes it from the front of any bytes, of which there must be some.
Character takeCharacter(std::string_view& bytes);

constexpr bool isSurrogate(char32_t code) {
    return code >= 0xD800 && code <= 0xDFFF;
}

} // namespace multimax
