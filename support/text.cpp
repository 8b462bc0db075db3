#include "support/text.hpp"

#include "support/encoding.hpp"

#include <algorithm>

namespace multimax {

std::string decodeText(std::string_view bytes) {
    const auto [stored, format] = decodeExactly(bytes);
    const bool fromUtf16 =
        format.encoding == Encoding::Utf16Little || format.encoding == Encoding::Utf16Big;
    std::string text;
    for (std::string_view rest = stored; !rest.empty();) {
        const std::string_view character =
            rest.starts_with("\r\n") ? rest.substr(0, 2) : firstCharacter(rest);
        if (character[0] == '\r')
            text += '\n';
        else
            text += fromUtf16 && isSurrogate(codeOf(character)) ? "\uFFFD" : character;
        rest.remove_prefix(character.size());
    }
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

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string withArticle(std::string_view words) {
    const bool vowel = lowerCase(words).find_first_of("aeiou") == 0;
    return std::string(vowel ? "an " : "a ").append(words);
}

std::string lowerCase(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower)
        if (letter >= 'A' && letter <= 'Z')
            letter = static_cast<char>(letter - 'A' + 'a');
    return lower;
}

} // namespace multimax
