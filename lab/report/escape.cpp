#include "lab/report/escape.hpp"

#include "support/text.hpp"

#include <fmt/core.h>

#include <array>

namespace multimax::lab::report {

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

} // namespace multimax::lab::report
