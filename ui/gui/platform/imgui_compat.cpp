#include "ui/gui/platform/imgui_compat.hpp"

#include <cstdint>

// The releases that brought each change, from ImGui's change log.
#define IMGUI_HAS_INPUT_EVENTS (IMGUI_VERSION_NUM >= 18700)
#define IMGUI_HAS_MOD_KEYS (IMGUI_VERSION_NUM >= 18900)
#define IMGUI_HAS_ALLOW_OVERLAP (IMGUI_VERSION_NUM >= 18970)
#define IMGUI_HAS_VECTOR_OF_LISTS (IMGUI_VERSION_NUM >= 18980)
#define IMGUI_HAS_CHILD_FLAGS (IMGUI_VERSION_NUM >= 19000)
#define IMGUI_HAS_ID_WARNINGS (IMGUI_VERSION_NUM >= 19120)
#define IMGUI_HAS_INTEGER_TEXTURES (IMGUI_VERSION_NUM >= 19140)
#define IMGUI_HAS_SCALABLE_FONTS (IMGUI_VERSION_NUM >= 19200)

static_assert(IMGUI_VERSION_NUM >= 18600, "the window needs Dear ImGui 1.86 or later");

namespace multimax::gui::compat {

void createContext() {
    IMGUI_CHECKVERSION();
    ImGui::CreateContext();
#if IMGUI_HAS_ID_WARNINGS
    ImGui::GetIO().ConfigDebugHighlightIdConflicts = false;
#endif
}

ImTextureID idOf(SDL_Texture* texture) {
#if IMGUI_HAS_INTEGER_TEXTURES
    return reinterpret_cast<std::uintptr_t>(texture);
#else
    return texture;
#endif
}

SDL_Texture* textureOf(const ImDrawCmd& command) {
    return reinterpret_cast<SDL_Texture*>(command.GetTexID());
}

std::span<ImDrawList* const> listsOf(const ImDrawData& data) {
#if IMGUI_HAS_VECTOR_OF_LISTS
    return {data.CmdLists.begin(), data.CmdLists.end()};
#else
    return {data.CmdLists, static_cast<std::size_t>(data.CmdListsCount)};
#endif
}

float heightOf(const ImFont& font) {
#if IMGUI_HAS_SCALABLE_FONTS
    return font.LegacySize;
#else
    return font.FontSize;
#endif
}

void pushFont(ImFont& font) {
#if IMGUI_HAS_SCALABLE_FONTS
    ImGui::PushFont(&font, font.LegacySize);
#else
    ImGui::PushFont(&font);
#endif
}

void beginPaddedChild(const char* id, ImVec2 size, ImGuiWindowFlags flags) {
#if IMGUI_HAS_CHILD_FLAGS
    ImGui::BeginChild(id, size, ImGuiChildFlags_AlwaysUseWindowPadding, flags);
#else
    ImGui::BeginChild(id, size, false, flags | ImGuiWindowFlags_AlwaysUseWindowPadding);
#endif
}

ImGuiSelectableFlags wholeRow() {
#if IMGUI_HAS_ALLOW_OVERLAP
    return ImGuiSelectableFlags_SpanAllColumns | ImGuiSelectableFlags_AllowOverlap;
#else
    return ImGuiSelectableFlags_SpanAllColumns | ImGuiSelectableFlags_AllowItemOverlap;
#endif
}

void connectInput() {
    ImGuiIO& io = ImGui::GetIO();
    io.ConfigMacOSXBehaviors = false; // Cmd has been turned into Ctrl already
#if IMGUI_HAS_INPUT_EVENTS
    io.ConfigInputTrickleEventQueue = false; // takeEvents() spreads them over frames
#endif
}

#if IMGUI_HAS_INPUT_EVENTS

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
