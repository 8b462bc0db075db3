#include "support/text.hpp"

#include "support/encoding.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax {
namespace {

// The length of the first character, or 0 if it is malformed, a control or not allowed in XML.
std::size_t printableLength(std::string_view bytes) {
    const Character character = takeCharacter(bytes);
    const char32_t code = character.code.value_or(0);
    const bool isControl = code < ' ' || (code >= 0x7F && code < 0xA0);
    return isControl || code == 0xFFFE || code == 0xFFFF ? 0 : character.bytes.size();
}

} // namespace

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

std::size_t characterCount(std::string_view text) {
    return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, isUtf8Continuation));
}

std::string shortened(std::string_view text, std::size_t mostCharacters) {
    for (std::size_t at = 0; at < text.size(); ++at)
        if (!isUtf8Continuation(text[at]) && mostCharacters-- == 0)
            return std::string(text.substr(0, at)) + "...";
    return std::string(text);
}

std::string printable(std::string_view bytes, std::string_view kept, bool capitals) {
    std::string text;
    while (!bytes.empty()) {
        const std::size_t length =
            kept.find(bytes.front()) != std::string_view::npos ? 1 : printableLength(bytes);
        if (length == 0)
            text += fmt::format(fmt::runtime(capitals ? "\\x{:02X}" : "\\x{:02x}"),
                                static_cast<unsigned char>(bytes.front()));
        text += bytes.substr(0, length);
        bytes.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return text;
}

std::string counted(std::uint64_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string rangesText(std::span<const std::uint64_t> numbers, std::string_view separator,
                       std::size_t mostRanges) {
    std::string text;
    for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
        text += first == 0 ? "" : separator;
        if (mostRanges-- == 0)
            return text + "...";
        while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1)
            ++last;
        text += first == last ? std::to_string(numbers[first])
                              : fmt::format("{}-{}", numbers[first], numbers[last]);
    }
    return text;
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
