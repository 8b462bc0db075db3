// The controls that are always in view, with their keys.
#pragma once

#include "ui/gui/views/view.hpp"

namespace multimax::gui {

// Returns whether the user has asked for another program.
bool drawToolbar(Context& context);

void drawStatusLine(Context& context, const Box& box);

} // namespace multimax::gui
