// Everything that differs between Dear ImGui 1.86 and 1.92. No other file asks for the version.
#pragma once

#include "ui/gui/keyboard.hpp"

#include <imgui.h>

#include <span>

struct SDL_Texture;

namespace multimax::gui::compat {

// Once, for a new context.
void connectInput(const char* (*getClipboard)(), void (*setClipboard)(const char*));

// ImGui sees the last state that each of these was given before a frame.
void setKey(Key key, bool down);
void setModifiers(const KeyEvent& held);
void setPointer(ImVec2 place);
void setButton(ImGuiMouseButton button, bool down);
void turnWheel(float right, float up);

} // namespace multimax::gui::compat
