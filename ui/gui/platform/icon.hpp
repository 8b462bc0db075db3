#pragma once

#include "ui/gui/platform/sdl.hpp"

namespace multimax::gui {

// Six processors on one bus, as in packaging/multimax.svg.
void setIcon(SDL_Window& window);

} // namespace multimax::gui
