#include "ui/gui/input.hpp"

#include <imgui.h>

#include <utility>

namespace multimax::gui {
namespace {

// By meaning, not by position, so that shortcuts follow the keyboard's layout.
int keyIndex(SDL_Keycode key) {
    constexpr int characters = 128;
    const int index = (key & SDLK_SCANCODE_MASK) != 0 ? characters + (key & ~SDLK_SCANCODE_MASK)
                      : key < characters              ? key
                                                      : 0;
    return index < IM_ARRAYSIZE(ImGuiIO::KeysDown) ? index : 0;
}

const char* clipboardText(void* /*unused*/) {
    static std::string kept;
    char* text = sdl().GetClipboardText();
    kept = text;
    sdl().free(text);
    return kept.c_str();
}

// Returns whether the frame may take another.
bool take(const SDL_Event& event, Events& events) {
    ImGuiIO& io = ImGui::GetIO();
    switch (event.type) {
    case SDL_QUIT: events.quit = true; return false;
    case SDL_DROPFILE:
        events.droppedFile = event.drop.file;
        sdl().free(event.drop.file);
        return false;
    case SDL_MOUSEMOTION:
        io.MousePos = {static_cast<float>(event.motion.x), static_cast<float>(event.motion.y)};
        return true;
    case SDL_MOUSEWHEEL:
        io.MouseWheel += static_cast<float>(event.wheel.y);
        io.MouseWheelH -= static_cast<float>(event.wheel.x);
        return true;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        io.MousePos = {static_cast<float>(event.button.x), static_cast<float>(event.button.y)};
        if (event.button.button == SDL_BUTTON_LEFT || event.button.button == SDL_BUTTON_RIGHT)
            io.MouseDown[event.button.button == SDL_BUTTON_LEFT ? 0 : 1] =
                event.type == SDL_MOUSEBUTTONDOWN;
        return false;
    case SDL_TEXTINPUT: io.AddInputCharactersUTF8(event.text.text); return true;
    case SDL_KEYDOWN:
    case SDL_KEYUP:
        io.KeysDown[keyIndex(event.key.keysym.sym)] = event.type == SDL_KEYDOWN;
        io.KeyCtrl = (event.key.keysym.mod & KMOD_CTRL) != 0;
        io.KeyShift = (event.key.keysym.mod & KMOD_SHIFT) != 0;
        io.KeyAlt = (event.key.keysym.mod & KMOD_LALT) != 0;
        return event.key.repeat != 0;
    case SDL_WINDOWEVENT:
        if (event.window.event == SDL_WINDOWEVENT_LEAVE && !io.MouseDown[0])
            io.MousePos = {-FLT_MAX, -FLT_MAX};
        return true;
    default: return true;
    }
}

} // namespace

void connectInput() {
    constexpr std::pair<ImGuiKey, SDL_Keycode> keys[] = {{ImGuiKey_Tab, SDLK_TAB},
                                                         {ImGuiKey_LeftArrow, SDLK_LEFT},
                                                         {ImGuiKey_RightArrow, SDLK_RIGHT},
                                                         {ImGuiKey_UpArrow, SDLK_UP},
                                                         {ImGuiKey_DownArrow, SDLK_DOWN},
                                                         {ImGuiKey_PageUp, SDLK_PAGEUP},
                                                         {ImGuiKey_PageDown, SDLK_PAGEDOWN},
                                                         {ImGuiKey_Home, SDLK_HOME},
                                                         {ImGuiKey_End, SDLK_END},
                                                         {ImGuiKey_Insert, SDLK_INSERT},
                                                         {ImGuiKey_Delete, SDLK_DELETE},
                                                         {ImGuiKey_Backspace, SDLK_BACKSPACE},
                                                         {ImGuiKey_Space, SDLK_SPACE},
                                                         {ImGuiKey_Enter, SDLK_RETURN},
                                                         {ImGuiKey_KeyPadEnter, SDLK_KP_ENTER},
                                                         {ImGuiKey_A, SDLK_a},
                                                         {ImGuiKey_C, SDLK_c},
                                                         {ImGuiKey_V, SDLK_v},
                                                         {ImGuiKey_X, SDLK_x},
                                                         {ImGuiKey_Y, SDLK_y},
                                                         {ImGuiKey_Z, SDLK_z}};
    // Escape is left out: in a text field, ImGui takes it to mean "throw away what I typed".
    ImGuiIO& io = ImGui::GetIO();
    for (const auto& [meaning, key] : keys)
        io.KeyMap[meaning] = keyIndex(key);
    io.GetClipboardTextFn = clipboardText;
    io.SetClipboardTextFn = [](void*, const char* text) { sdl().SetClipboardText(text); };
}

Events takeEvents(int waitMilliseconds) {
    Events events;
    SDL_Event event;
    if (waitMilliseconds > 0)
        sdl().WaitEventTimeout(nullptr, waitMilliseconds);
    // Polling ends at a mark that SDL leaves in its queue, which may lie before waiting events.
    for (int failures = 0; failures < 2;) {
        if (sdl().PollEvent(&event) == 0) {
            ++failures;
            continue;
        }
        events.any = true;
        if (!take(event, events))
            break;
    }
    return events;
}

bool pressed(SDL_Keycode key, int modifiers) {
    const ImGuiIO& io = ImGui::GetIO();
    return io.KeyCtrl == ((modifiers & KMOD_CTRL) != 0) &&
           io.KeyShift == ((modifiers & KMOD_SHIFT) != 0) &&
           ImGui::IsKeyPressed(keyIndex(key), false);
}

} // namespace multimax::gui
