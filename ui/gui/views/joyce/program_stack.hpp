// The one stack on which Joyce's kernel keeps every agent and channel.
#pragma once

#include "ui/gui/views/view.hpp"

namespace multimax::gui {

bool hasProgramStack(const model::Playback& playback);
void drawProgramStack(const model::Playback& playback, const Box& box); // if it has one

} // namespace multimax::gui
