// ImGui takes only well-formed UTF-8, and as it is packaged only codes up to U+FFFF. A file's name
// or a program's input and output may hold any bytes.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace multimax::gui {

struct Character {
    std::string_view bytes;
    std::optional<char32_t> code; // none for a byte that is no part of well-formed UTF-8
};

// Takes it from the front of a text that is not empty.
Character takeCharacter(std::string_view& text);

// ImGui's text fields would change what they cannot hold. So each such character or byte goes in as
// a stand-in, which is drawn as U+FFFD, and comes out as it was.
std::string withStandIns(std::string_view text);
std::string withoutStandIns(std::string_view text);

} // namespace multimax::gui
