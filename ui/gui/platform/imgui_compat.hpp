// Everything that differs between Dear ImGui 1.86 and 1.92. No other file asks for the version.
#pragma once

#include "ui/gui/platform/keyboard.hpp"

#include <imgui.h>

#include <span>

struct SDL_Texture;

namespace multimax::gui::compat {

void createContext();

ImTextureID idOf(SDL_Texture* texture);
SDL_Texture* textureOf(const ImDrawCmd& command);
std::span<ImDrawList* const> listsOf(const ImDrawData& data);

// As it was added to the atlas.
float heightOf(const ImFont& font);
void pushFont(ImFont& font);

// With a window's padding, but no border.
void beginPaddedChild(const char* id, ImVec2 size, ImGuiWindowFlags flags);

// For a Selectable that lies behind the cells of a table's row.
ImGuiSelectableFlags wholeRow();

// Once, for a new context.
void connectInput();

// ImGui sees the last state that each of these was given before a frame.
void setModifiers(const KeyEvent& held);
void setPointer(ImVec2 place);
void setButton(ImGuiMouseButton button, bool down);
void turnWheel(float right, float up);

} // namespace multimax::gui::compat
