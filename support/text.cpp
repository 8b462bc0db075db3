#include "support/text.hpp"

#include <algorithm>
#include <bit>

namespace multimax {
namespace {

constexpr char32_t replacementCharacter = 0xFFFD;

void appendUtf8(std::string& text, char32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    int continuations = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(0xFF80U >> continuations | code >> 6 * continuations);
    while (continuations-- > 0)
        text += static_cast<char>(0x80 | (code >> 6 * continuations & 0x3F));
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
        if (code >> 10 == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10 == 0x37) {
            at += 2;
            code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
        } else if (code >> 11 == 0x1B) {
            code = replacementCharacter; // half a surrogate pair
        }
        appendUtf8(text, code);
    }
    return text;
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

// Windows saves curly quotes and dashes in codes that Latin-1 leaves to control characters.
std::string fromLatin1(std::string_view bytes) {
    constexpr std::u32string_view from0x91 = U"\u2018\u2019\u201C\u201D\u2022\u2013\u2014";
    std::string text;
    for (const char byte : bytes) {
        const char32_t code = static_cast<unsigned char>(byte);
        appendUtf8(text, code - 0x91 < from0x91.size() ? from0x91[code - 0x91] : code);
    }
    return text;
}

std::string toUtf8(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF"))
        return fromUtf16(bytes.substr(2), bytes[0] == '\xFE');
    if (bytes.starts_with("\xEF\xBB\xBF"))
        bytes.remove_prefix(3);
    return isUtf8(bytes) ? std::string(bytes) : fromLatin1(bytes);
}

} // namespace

std::string decodeText(std::string_view bytes) {
    std::string text;
    char previous = 0;
    for (const char byte : toUtf8(bytes)) {
        if (byte != '\n' || previous != '\r')
            text += byte == '\r' ? '\n' : byte;
        previous = byte;
    }
    const std::size_t last = text.find_last_not_of('\n');
    if (last != std::string::npos && text[last] == '\x1A')
        text.resize(last);
    return text;
}

std::vector<std::string_view> splitLines(std::string_view text) {
    std::vector<std::string_view> lines;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find('\n'), text.size());
        lines.push_back(text.substr(0, end));
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return lines;
}

std::string lowerCase(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower)
        if (letter >= 'A' && letter <= 'Z')
            letter = static_cast<char>(letter - 'A' + 'a');
    return lower;
}

} // namespace multimax
