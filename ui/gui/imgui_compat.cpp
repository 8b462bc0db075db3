#include "ui/gui/imgui_compat.hpp"

#include <utility>

// The releases that brought each change, from ImGui's change log.
#define IMGUI_HAS_INPUT_EVENTS (IMGUI_VERSION_NUM >= 18700)
#define IMGUI_HAS_MOD_KEYS (IMGUI_VERSION_NUM >= 18900)
#define IMGUI_HAS_PLATFORM_CLIPBOARD (IMGUI_VERSION_NUM >= 19110)

namespace multimax::gui::compat {
namespace {

// Escape is left out: in a text field, ImGui takes it to mean "throw away what I typed".
constexpr std::pair<Key, ImGuiKey> keysOfImGui[] = {{Key::Tab, ImGuiKey_Tab},
                                                    {Key::Left, ImGuiKey_LeftArrow},
                                                    {Key::Right, ImGuiKey_RightArrow},
                                                    {Key::Up, ImGuiKey_UpArrow},
                                                    {Key::Down, ImGuiKey_DownArrow},
                                                    {Key::PageUp, ImGuiKey_PageUp},
                                                    {Key::PageDown, ImGuiKey_PageDown},
                                                    {Key::Home, ImGuiKey_Home},
                                                    {Key::End, ImGuiKey_End},
                                                    {Key::Insert, ImGuiKey_Insert},
                                                    {Key::Delete, ImGuiKey_Delete},
                                                    {Key::Backspace, ImGuiKey_Backspace},
                                                    {Key::Space, ImGuiKey_Space},
                                                    {Key::Enter, ImGuiKey_Enter},
                                                    {Key::A, ImGuiKey_A},
                                                    {Key::C, ImGuiKey_C},
                                                    {Key::V, ImGuiKey_V},
                                                    {Key::X, ImGuiKey_X},
                                                    {Key::Y, ImGuiKey_Y},
                                                    {Key::Z, ImGuiKey_Z}};

} // namespace

void connectInput(const char* (*getClipboard)(), void (*setClipboard)(const char*)) {
    static std::pair clipboard(getClipboard, setClipboard);
    const auto get = [](auto*) { return clipboard.first(); };
    const auto set = [](auto*, const char* text) { clipboard.second(text); };
    ImGuiIO& io = ImGui::GetIO();
#if IMGUI_HAS_PLATFORM_CLIPBOARD
    ImGui::GetPlatformIO().Platform_GetClipboardTextFn = get;
    ImGui::GetPlatformIO().Platform_SetClipboardTextFn = set;
#else
    io.GetClipboardTextFn = get;
    io.SetClipboardTextFn = set;
#endif
    io.ConfigMacOSXBehaviors = false; // Cmd has been turned into Ctrl already
#if IMGUI_HAS_INPUT_EVENTS
    io.ConfigInputTrickleEventQueue = false; // takeEvents() spreads them over frames
#else
    for (const auto& [ours, theirs] : keysOfImGui)
        io.KeyMap[theirs] = static_cast<int>(ours);
#endif
}

#if IMGUI_HAS_INPUT_EVENTS

void setKey(Key key, bool down) {
    for (const auto& [ours, theirs] : keysOfImGui)
        if (ours == key)
            ImGui::GetIO().AddKeyEvent(theirs, down);
}

void setModifiers(const KeyEvent& held) {
    ImGuiIO& io = ImGui::GetIO();
#if IMGUI_HAS_MOD_KEYS
    io.AddKeyEvent(ImGuiMod_Ctrl, held.control);
    io.AddKeyEvent(ImGuiMod_Shift, held.shift);
    io.AddKeyEvent(ImGuiMod_Alt, held.alt);
#else
    io.AddKeyEvent(ImGuiKey_ModCtrl, held.control);
    io.AddKeyEvent(ImGuiKey_ModShift, held.shift);
    io.AddKeyEvent(ImGuiKey_ModAlt, held.alt);
#endif
}

void setPointer(ImVec2 place) {
    ImGui::GetIO().AddMousePosEvent(place.x, place.y);
}

void setButton(ImGuiMouseButton button, bool down) {
    ImGui::GetIO().AddMouseButtonEvent(button, down);
}

void turnWheel(float right, float up) {
    ImGui::GetIO().AddMouseWheelEvent(-right, up);
}

#else

void setKey(Key key, bool down) {
    ImGui::GetIO().KeysDown[static_cast<int>(key)] = down;
}

void setModifiers(const KeyEvent& held) {
    ImGuiIO& io = ImGui::GetIO();
    io.KeyCtrl = held.control;
    io.KeyShift = held.shift;
    io.KeyAlt = held.alt;
}

void setPointer(ImVec2 place) {
    ImGui::GetIO().MousePos = place;
}

void setButton(ImGuiMouseButton button, bool down) {
    ImGui::GetIO().MouseDown[button] = down;
}

void turnWheel(float right, float up) {
    ImGui::GetIO().MouseWheelH -= right;
    ImGui::GetIO().MouseWheel += up;
}

#endif

} // namespace multimax::gui::compat
