// Passes SDL's events to ImGui. All that depends on ImGui's way of taking input is here.
#pragma once

#include "ui/gui/sdl.hpp"

#include <string>

namespace multimax::gui {

struct Events {
    bool any = false;
    bool quit = false;
    std::string droppedFile;
};

void connectInput();

// Waits so long for the first. ImGui sees only states, once a frame, so this stops at each change
// of a key or button: otherwise a quick press during a slow frame would be lost.
Events takeEvents(int waitMilliseconds);

// In this frame, and with exactly these of KMOD_CTRL and KMOD_SHIFT.
bool pressed(SDL_Keycode key, int modifiers = KMOD_NONE);

} // namespace multimax::gui
