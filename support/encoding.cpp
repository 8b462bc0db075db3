#include "support/encoding.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace multimax {
namespace {

constexpr std::string_view utf8Mark = "\xEF\xBB\xBF";
constexpr char32_t firstHighSurrogate = 0xD800;
constexpr char32_t firstLowSurrogate = 0xDC00;
constexpr char32_t firstPaired = 0x10000;
constexpr char32_t lastCode = 0x10FFFF;

// The five codes that Windows leaves undefined stand for themselves.
constexpr std::u32string_view windowsFrom0x80 = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
static_assert(windowsFrom0x80.size() == 32);

void appendUtf8(std::string& text, char32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    int continuations = code < 0x800 ? 1 : code < firstPaired ? 2 : 3;
    text += static_cast<char>(0xFF80U >> continuations | code >> 6 * continuations);
    while (continuations-- > 0)
        text += static_cast<char>(0x80 | (code >> 6 * continuations & 0x3F));
}

bool isUtf8(std::string_view bytes) {
    for (std::size_t at = 0; at < bytes.size();) {
        const auto lead = static_cast<unsigned char>(bytes[at++]);
        if (lead < 0x80)
            continue;
        if (lead < 0xC2 || lead > 0xF4)
            return false;
        for (int more = std::countl_one(lead) - 1; more > 0; --more)
            if (at == bytes.size() || !isUtf8Continuation(bytes[at++]))
                return false;
    }
    return true;
}

std::string fromUtf16(std::string_view bytes, bool bigEndian) {
    const auto unit = [&](std::size_t at) -> char32_t {
        const auto first = static_cast<unsigned char>(bytes[at]);
        const auto second = static_cast<unsigned char>(bytes[at + 1]);
        return bigEndian ? first << 8 | second : second << 8 | first;
    };
    std::string text;
    for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
        char32_t code = unit(at);
        if ((code & ~0x3FFU) == firstHighSurrogate && at + 3 < bytes.size() &&
            (unit(at + 2) & ~0x3FFU) == firstLowSurrogate) {
            at += 2;
            code = firstPaired + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
        }
        appendUtf8(text, code);
    }
    return text;
}

char32_t fromWindows(unsigned char byte) {
    return byte - 0x80U < windowsFrom0x80.size() ? windowsFrom0x80[byte - 0x80] : byte;
}

std::string fromWindows(std::string_view bytes) {
    std::string text;
    for (const char byte : bytes)
        appendUtf8(text, fromWindows(static_cast<unsigned char>(byte)));
    return text;
}

bool appendWindows(std::string& bytes, char32_t code) {
    if (code <= 0xFF && fromWindows(static_cast<unsigned char>(code)) == code)
        bytes += static_cast<char>(code);
    else if (const std::size_t at = windowsFrom0x80.find(code); at != std::u32string_view::npos)
        bytes += static_cast<char>(0x80 + at);
    else
        return false;
    return true;
}

bool appendUtf16(std::string& bytes, char32_t code, bool bigEndian) {
    const auto append = [&](char32_t unit) {
        bytes += static_cast<char>(bigEndian ? unit >> 8 : unit);
        bytes += static_cast<char>(bigEndian ? unit : unit >> 8);
    };
    if (code > lastCode)
        return false;
    if (code >= firstPaired) {
        append(firstHighSurrogate + ((code - firstPaired) >> 10));
        code = firstLowSurrogate + (code & 0x3FF);
    }
    append(code);
    return true;
}

// Stops at a character that the encoding lacks, and returns it.
std::string_view appendEncoded(std::string& bytes, std::string_view text, Encoding encoding) {
    if (encoding == Encoding::Utf8) {
        bytes += text;
        return {};
    }
    while (!text.empty()) {
        const std::string_view character = firstCharacter(text);
        const char32_t code = codeOf(character);
        if (encoding == Encoding::Windows1252
                ? !appendWindows(bytes, code)
                : !appendUtf16(bytes, code, encoding == Encoding::Utf16Big))
            return character;
        text.remove_prefix(character.size());
    }
    return {};
}

} // namespace

std::string_view nameOf(Encoding encoding) {
    constexpr std::array<std::string_view, 4> names{"UTF-8", "UTF-16 LE", "UTF-16 BE",
                                                    "Latin-1 (Windows-1252)"};
    return names.at(static_cast<std::size_t>(encoding));
}

TextFormat TextFormat::asUtf8() const {
    return {.byteOrderMark = std::string(byteOrderMark.empty() ? "" : utf8Mark),
            .endMark = endMark};
}

StoredText decodeExactly(std::string_view bytes) {
    std::string text;
    TextFormat format;
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
        format.encoding = bytes[0] == '\xFE' ? Encoding::Utf16Big : Encoding::Utf16Little;
        format.byteOrderMark = bytes.substr(0, 2);
        format.oddByte = bytes.substr(bytes.size() - bytes.size() % 2);
        text = fromUtf16(bytes.substr(2), format.encoding == Encoding::Utf16Big);
    } else {
        format.byteOrderMark = bytes.starts_with(utf8Mark) ? utf8Mark : "";
        bytes.remove_prefix(format.byteOrderMark.size());
        format.encoding = isUtf8(bytes) ? Encoding::Utf8 : Encoding::Windows1252;
        text = format.encoding == Encoding::Utf8 ? std::string(bytes) : fromWindows(bytes);
    }
    if (const std::size_t last = text.find_last_not_of("\r\n");
        last != std::string::npos && text[last] == '\x1A') {
        format.endMark = text.substr(last);
        text.resize(last);
    }
    return {std::move(text), std::move(format)};
}

std::string encodeOrWiden(std::string_view text, const TextFormat& format) {
    std::string bytes = format.byteOrderMark;
    if (!appendEncoded(bytes, text, format.encoding).empty())
        return encodeOrWiden(text, format.asUtf8());
    appendEncoded(bytes, format.endMark, format.encoding);
    return bytes + format.oddByte;
}

std::string_view firstLacking(std::string_view text, Encoding encoding) {
    std::string unused;
    return encoding == Encoding::Utf8 ? "" : appendEncoded(unused, text, encoding);
}

std::string asUtf8(std::string_view bytes) {
    return isUtf8(bytes) ? std::string(bytes) : fromWindows(bytes);
}

std::string_view firstCharacter(std::string_view text) {
    std::size_t size = 1;
    while (size < text.size() && isUtf8Continuation(text[size]))
        ++size;
    return text.substr(0, size);
}

char32_t codeOf(std::string_view character) {
    char32_t code = static_cast<unsigned char>(character[0]);
    if (character.size() > 1)
        code &= 0x7FU >> character.size();
    for (const char byte : character.substr(1))
        code = code << 6 | (byte & 0x3F);
    return code;
}

Character takeCharacter(std::string_view& bytes) {
    const int length = std::max(1, std::countl_one(static_cast<unsigned char>(bytes.front())));
    const char32_t code = codeOf(bytes.substr(0, length));
    std::string proper; // a code has only one form
    if (code <= lastCode && !isSurrogate(code))
        appendUtf8(proper, code);
    const Character character = proper == bytes.substr(0, length)
                                    ? Character{bytes.substr(0, length), code}
                                    : Character{bytes.substr(0, 1), std::nullopt};
    bytes.remove_prefix(character.bytes.size());
    return character;
}

} // namespace multimax
