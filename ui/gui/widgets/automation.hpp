// For tests that drive the real window: if MULTIMAX_GUI_STATE names a file, it is kept up to date
// with the state of the run and the place of each control, as JSON.
#pragma once

#include "ui/gui/model/workbench.hpp"

#include <imgui.h>

namespace multimax::gui::automation {

// Names the last item, or a point.
void mark(std::string_view name);
void mark(std::string_view name, ImVec2 point);

// At the end of each frame.
void publish(model::Workbench& bench, std::string_view view, std::string_view dialog);

} // namespace multimax::gui::automation
