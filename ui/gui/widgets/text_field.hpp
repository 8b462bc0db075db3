// ImGui's text fields, made to keep any text as it is.
#pragma once

#include <imgui.h>

#include <functional>
#include <string>

namespace multimax::gui {

// The text that it sees has stand-ins (characters.hpp).
using FieldCallback = std::function<void(ImGuiInputTextCallbackData&)>;

// Returns what ImGui::InputText does.
bool textField(const char* id, std::string& text, const char* hint = "",
               ImGuiInputTextFlags flags = 0, const FieldCallback& callback = {});

} // namespace multimax::gui
