// What the keys do to a text.
#pragma once

#include "ui/gui/model/text_editor.hpp"
#include "ui/gui/platform/keyboard.hpp"

namespace multimax::gui {

// Both return whether the event meant anything. The first is for a field of one line.
bool editLine(model::TextEditor& editor, const KeyEvent& event);
bool editLines(model::TextEditor& editor, const KeyEvent& event, std::ptrdiff_t pageLines);

} // namespace multimax::gui
