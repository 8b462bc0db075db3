#pragma once

#include "ui/gui/widgets/text_area.hpp"

namespace multimax::gui {

// One line of text, with its editor. The owner decides who gets the keys.
class TextLine {
public:
    explicit TextLine(std::string text = {}) : editor_(std::move(text)) {}

    const std::string& text() const { return editor_.text(); }

    // All of it is selected, and stays so at the first click, so that typing replaces it.
    void set(std::string text);

    bool take(const KeyEvent& event);

    // At ImGui's cursor. Returns whether it was clicked.
    bool draw(const char* name, float width, bool focused, std::string_view placeholder);

private:
    model::TextEditor editor_;
    TextArea area_{TextArea::Shape::OneLine};
    bool untouched_ = true;
};

// A line that has the keys from a click on it until Enter, Escape or a click elsewhere. Returns
// whether Enter was pressed. With no width it takes what is left of the row.
bool textField(const char* name, std::string& text, std::string_view placeholder = "",
               float width = 0);

} // namespace multimax::gui
