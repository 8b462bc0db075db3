// ImGui's text fields, made to keep any text as it is.
#pragma once

#include <imgui.h>

#include <functional>
#include <string>

namespace multimax::gui {

// The text that it sees has stand-ins (characters.hpp).
using FieldCallback = std::function<void(ImGuiInputTextCallbackData&)>;

// These return what ImGui::InputText does.
bool textField(const char* id, std::string& text, const char* hint = "",
               ImGuiInputTextFlags flags = 0, const FieldCallback& callback = {});

// Fills the rest of the window.
bool textArea(const char* id, std::string& text);

} // namespace multimax::gui
