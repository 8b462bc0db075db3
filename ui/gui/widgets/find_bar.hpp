#pragma once

#include "ui/gui/widgets/text_field.hpp"

namespace multimax::gui {

// Searches one editor's text as the user types.
class FindBar {
public:
    bool isOpen() const { return open_; }
    void open(const model::TextEditor& editor); // for the selection, if it is within a line
    void close() { open_ = false; }

    // Returns false if there is nothing to look for yet.
    bool findAgain(model::TextEditor& editor, bool backwards) const;

    void take(model::TextEditor& editor, const KeyEvent& event);

    // A row at ImGui's cursor. Returns whether its field was clicked.
    bool draw(model::TextEditor& editor, bool focused);

    // Those of the last draw().
    void addMatches(TextMarks& marks) const;

private:
    std::string tally(const model::TextEditor& editor) const;

    TextLine field_;
    bool open_ = false;
    std::vector<std::size_t> matches_;
    std::pair<std::string, model::TextBuffer::Revision> matched_; // what they were found for
};

} // namespace multimax::gui
