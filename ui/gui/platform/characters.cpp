#include "ui/gui/platform/characters.hpp"

#include "support/text.hpp"

#include <imgui.h>

#include <algorithm>
#include <bit>
#include <vector>

namespace multimax::gui {
namespace {

// A block of rare ideographs, which the fonts lack. The fields refuse the private-use codes.
constexpr char32_t firstStandIn = 0x3400;
constexpr char32_t standInCount = 0x19C0;

std::vector<std::string> originals; // of the stand-ins given out so far

bool needsStandIn(const Character& character) {
    if (!character.code)
        return true;
    const char32_t code = *character.code;
    const bool isPrivate = code >= 0xE000 && code <= 0xF8FF;
    return code == 0 || code > IM_UNICODE_CODEPOINT_MAX || isPrivate ||
           code - firstStandIn < standInCount;
}

std::string standInFor(std::string_view bytes) {
    const auto index =
        static_cast<char32_t>(std::ranges::find(originals, bytes) - originals.begin());
    if (index == standInCount)
        return "\uFFFD";
    if (index == originals.size())
        originals.emplace_back(bytes);
    const char32_t code = firstStandIn + index;
    return {static_cast<char>(0xE0 | code >> 12), static_cast<char>(0x80 | (code >> 6 & 0x3F)),
            static_cast<char>(0x80 | (code & 0x3F))};
}

std::optional<char32_t> strictCodeOf(std::string_view bytes) {
    constexpr char32_t leastOfLength[] = {0, 0, 0x80, 0x800, 0x10000};
    char32_t code = static_cast<unsigned char>(bytes.front()) & 0x7FU >> bytes.size();
    for (const char byte : bytes.substr(1)) {
        if (!isUtf8Continuation(byte))
            return std::nullopt;
        code = code << 6 | (byte & 0x3F);
    }
    if (code < leastOfLength[bytes.size()] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return std::nullopt;
    return code;
}

} // namespace

Character takeCharacter(std::string_view& text) {
    const auto lead = static_cast<unsigned char>(text.front());
    const auto length = static_cast<std::size_t>(std::countl_one(lead));
    Character character{text.substr(0, 1), std::nullopt};
    if (length == 0)
        character.code = lead;
    else if (length >= 2 && length <= 4 && length <= text.size())
        if (const std::optional<char32_t> code = strictCodeOf(text.substr(0, length)))
            character = {text.substr(0, length), code};
    text.remove_prefix(character.bytes.size());
    return character;
}

std::string withStandIns(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const Character character = takeCharacter(text);
        if (needsStandIn(character))
            result += standInFor(character.bytes);
        else
            result += character.bytes;
    }
    return result;
}

std::string withoutStandIns(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const Character character = takeCharacter(text);
        const char32_t index = character.code.value_or(0) - firstStandIn;
        result += index < originals.size() ? originals[index] : character.bytes;
    }
    return result;
}

} // namespace multimax::gui
