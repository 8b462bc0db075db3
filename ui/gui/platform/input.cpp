#include "ui/gui/platform/input.hpp"

#include "ui/gui/platform/imgui_compat.hpp"
#include "ui/gui/platform/key_layout.hpp"

#include <cfloat>
#include <utility>

namespace multimax::gui {
namespace {

bool mustFollowKeys(const SDL_Event& event) {
    switch (event.type) {
    case SDL_KEYDOWN: return event.key.repeat == 0;
    case SDL_KEYUP:
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
    case SDL_DROPFILE:
    case SDL_QUIT: return true;
    default: return false;
    }
}

void movePointer(int x, int y) {
    compat::setPointer({static_cast<float>(x), static_cast<float>(y)});
}

} // namespace

Input::Input() {
    compat::connectInput();
}

Events Input::takeEvents(int waitMilliseconds) {
    if (waitMilliseconds > 0 && !next_)
        sdl().WaitEventTimeout(nullptr, waitMilliseconds);
    Events events;
    frameHasKeys_ = false;
    while (const SDL_Event* waiting = peek()) {
        events.any = true;
        if (frameHasKeys_ && mustFollowKeys(*waiting))
            break;
        const SDL_Event event = *waiting;
        next_.reset();
        if (!take(event, events))
            break;
    }
    setKeyEvents(std::exchange(keys_, {}));
    return events;
}

const SDL_Event* Input::peek() {
    // Polling ends at a mark that SDL leaves in its queue, which may lie before waiting events.
    for (int tries = 0; tries < 2 && !next_; ++tries)
        if (SDL_Event event; sdl().PollEvent(&event) != 0)
            next_ = event;
    return next_ ? &*next_ : nullptr;
}

bool Input::take(const SDL_Event& event, Events& events) {
    switch (event.type) {
    case SDL_QUIT: events.quit = true; return false;
    case SDL_DROPFILE:
        events.droppedFile = event.drop.file;
        sdl().free(event.drop.file);
        return false;
    case SDL_DROPTEXT: sdl().free(event.drop.file); return true;
    case SDL_MOUSEMOTION: movePointer(event.motion.x, event.motion.y); return true;
    case SDL_MOUSEWHEEL:
        compat::turnWheel(static_cast<float>(event.wheel.x), static_cast<float>(event.wheel.y));
        return true;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        movePointer(event.button.x, event.button.y);
        if (event.button.button == SDL_BUTTON_LEFT || event.button.button == SDL_BUTTON_RIGHT)
            compat::setButton(event.button.button == SDL_BUTTON_LEFT ? ImGuiMouseButton_Left
                                                                     : ImGuiMouseButton_Right,
                              event.type == SDL_MOUSEBUTTONDOWN);
        return false;
    case SDL_TEXTINPUT: type(event.text.text); return true;
    case SDL_KEYDOWN: press(event.key); return true;
    case SDL_KEYUP: compat::setModifiers(modifiersOf(event.key.keysym)); return false;
    case SDL_WINDOWEVENT:
        if (event.window.event == SDL_WINDOWEVENT_LEAVE &&
            !ImGui::IsMouseDown(ImGuiMouseButton_Left))
            compat::setPointer({-FLT_MAX, -FLT_MAX});
        return true;
    default: return true;
    }
}

void Input::press(const SDL_KeyboardEvent& event) {
    std::string typed;
    if (const SDL_Event* waiting = peek(); waiting != nullptr && waiting->type == SDL_TEXTINPUT) {
        typed = waiting->text.text;
        next_.reset();
    }
    KeyEvent meaning = meaningOf(event.keysym, typed);
    meaning.repeat = event.repeat != 0;
    frameHasKeys_ = true;
    compat::setModifiers(modifiersOf(event.keysym));
    if (meaning.key != Key::None)
        keys_.push_back(meaning);
    if (!meaning.control && !typed.empty())
        type(typed);
}

void Input::type(const std::string& text) {
    frameHasKeys_ = true;
    keys_.push_back({.text = text});
}

} // namespace multimax::gui
