// Takes SDL's events, a frame's worth at a time, and passes them to ImGui and to keyboard.hpp.
#pragma once

#include "ui/gui/platform/keyboard.hpp"
#include "ui/gui/platform/sdl.hpp"

#include <optional>
#include <string>
#include <vector>

namespace multimax::gui {

struct Events {
    bool any = false;
    bool quit = false;
    std::string droppedFile;
};

class Input {
public:
    // After the display has been made.
    Input();

    // Waits so long for the first. ImGui sees only states, once a frame, so each change of a key or
    // button gets a frame of its own: otherwise a slow frame would lose presses or their order.
    Events takeEvents(int waitMilliseconds);

private:
    const SDL_Event* peek();

    // Returns whether the frame may take another.
    bool take(const SDL_Event& event, Events& events);
    void press(const SDL_KeyboardEvent& event);
    void type(const std::string& text);

    std::optional<SDL_Event> next_;
    std::vector<KeyEvent> keys_;
    bool frameHasKeys_ = false;
};

} // namespace multimax::gui
