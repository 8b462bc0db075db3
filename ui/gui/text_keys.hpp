// What the keys do to a text.
#pragma once

#include "lab/live/text_editor.hpp"
#include "ui/gui/keyboard.hpp"

namespace multimax::gui {

// Both return whether the event meant anything. The first is for a field of one line.
bool editLine(lab::live::TextEditor& editor, const KeyEvent& event);
bool editLines(lab::live::TextEditor& editor, const KeyEvent& event, std::ptrdiff_t pageLines);

} // namespace multimax::gui
