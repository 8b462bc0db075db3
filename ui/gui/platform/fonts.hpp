// The fonts. Their thousands of glyphs would take long to draw, so each block of characters is
// loaded when it is first shown.
#pragma once

#include <imgui.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace multimax::gui {

enum class Font : std::uint8_t { Body, Bold, Small, Large, Mono };

ImFont* fontOf(Font font);
float heightOf(Font font);

// The unit of every length in the layout: the height of the body text.
float em(float count = 1);

// Any text but the program's own passes through here on its way to ImGui. It asks for the glyphs,
// which come in the next frame, and gives U+FFFD for each byte that is not UTF-8.
std::string drawable(std::string_view text);

// Whether some have been asked for since the fonts were built.
bool glyphsAreMissing();

// For body text of this height. Between frames only.
void buildFonts(float pixels);

class UsingFont {
public:
    explicit UsingFont(Font font);
    UsingFont(const UsingFont&) = delete;
    UsingFont& operator=(const UsingFont&) = delete;
    ~UsingFont() { ImGui::PopFont(); }
};

} // namespace multimax::gui
