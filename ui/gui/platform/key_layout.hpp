// What a key means, whatever the keyboard's layout.
#pragma once

#include "ui/gui/platform/keyboard.hpp"
#include "ui/gui/platform/sdl.hpp"

#include <string_view>

namespace multimax::gui {

// The modifiers alone.
KeyEvent modifiersOf(const SDL_Keysym& symbol);

// `typed` is the text that the press gave, if any. The key is None if the window has no use for it.
KeyEvent meaningOf(const SDL_Keysym& symbol, std::string_view typed);

} // namespace multimax::gui
