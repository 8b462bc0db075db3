#include "lab/report/escape.hpp"

#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

namespace multimax::lab::report {
namespace {

// The length of the first character, or 0 if it is malformed, a control or not allowed in XML.
std::size_t printableLength(std::string_view bytes) {
    const auto lead = static_cast<unsigned char>(bytes.front());
    if (lead < 0x80)
        return lead >= ' ' && lead != 0x7F ? 1 : 0;
    const auto length = static_cast<std::size_t>(std::countl_one(lead));
    if (length < 2 || length > 4 || length > bytes.size())
        return 0;
    char32_t code = lead & (0x7FU >> length);
    for (const char byte : bytes.substr(1, length - 1)) {
        if (!isUtf8Continuation(byte))
            return 0;
        code = code << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    constexpr std::array<char32_t, 3> least = {0xA0, 0x800, 0x10000};
    const bool reserved = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
    return code >= least.at(length - 2) && code <= 0x10FFFF && !reserved ? length : 0;
}

} // namespace

std::string printable(std::string_view bytes, std::string_view kept) {
    std::string text;
    while (!bytes.empty()) {
        const std::size_t length =
            kept.find(bytes.front()) != std::string_view::npos ? 1 : printableLength(bytes);
        if (length == 0)
            text += fmt::format("\\x{:02x}", static_cast<unsigned char>(bytes.front()));
        text += bytes.substr(0, length);
        bytes.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return text;
}

std::string escapeMarkup(std::string_view bytes) {
    constexpr std::string_view special = "&<>\"'";
    constexpr std::array entities = {"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
    std::string text;
    for (const char byte : printable(bytes, "\t\n")) {
        if (const std::size_t index = special.find(byte); index != std::string_view::npos)
            text += entities.at(index);
        else
            text += byte;
    }
    return text;
}

std::string shellWord(std::string_view bytes) {
    constexpr std::string_view plain =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@";
    if (!bytes.empty() && bytes.find_first_not_of(plain) == std::string_view::npos)
        return std::string(bytes);
    std::string word = "'";
    for (const char byte : bytes) {
        const auto code = static_cast<unsigned char>(byte);
        if (byte == '\'')
            word += R"('\'')";
        else if (byte == '\n') // printf's would be dropped; this is the third character of IFS
            word += R"('"${IFS#??}"')";
        else if (code < ' ' || code == 0x7F)
            word += fmt::format(R"shell('"$(printf '\{:03o}')"')shell", code);
        else
            word += byte;
    }
    return word + "'";
}

std::size_t characterCount(std::string_view text) {
    return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, isUtf8Continuation));
}

} // namespace multimax::lab::report
