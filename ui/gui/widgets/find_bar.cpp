#include "ui/gui/widgets/find_bar.hpp"

#include <fmt/core.h>

namespace multimax::gui {

void FindBar::open(const model::TextEditor& editor) {
    const std::string selected = editor.selectedText();
    field_.set(selected.empty() || selected.find('\n') != std::string::npos ? field_.text()
                                                                            : selected);
    open_ = true;
}

bool FindBar::findAgain(model::TextEditor& editor, bool backwards) const {
    using Search = model::TextEditor::Search;
    editor.find(field_.text(), backwards ? Search::Previous : Search::Next);
    return !field_.text().empty();
}

void FindBar::take(model::TextEditor& editor, const KeyEvent& event) {
    const std::string before = field_.text();
    if (event.key == Key::Enter)
        findAgain(editor, event.shift);
    else if (field_.take(event) && field_.text() != before)
        editor.find(field_.text(), model::TextEditor::Search::Here);
}

std::string FindBar::tally(const model::TextEditor& editor) const {
    if (matches_.empty())
        return field_.text().empty() ? "" : "Not found";
    const auto here = std::ranges::lower_bound(matches_, editor.selection().from());
    return here != matches_.end() && *here == editor.selection().from()
               ? fmt::format("{} of {}", here - matches_.begin() + 1, matches_.size())
               : fmt::format("{} found", matches_.size());
}

bool FindBar::draw(model::TextEditor& editor, bool focused) {
    if (const std::pair wanted{field_.text(), editor.buffer().revision()}; wanted != matched_) {
        matches_ = editor.matches(field_.text());
        matched_ = wanted;
    }
    const bool clicked = field_.draw("sought", em(22), focused, "the text to find");
    ImGui::SameLine();
    if (button("Previous", "Shift+F3", !matches_.empty()))
        findAgain(editor, true);
    ImGui::SameLine();
    if (button("Next", "Enter or F3", !matches_.empty()))
        findAgain(editor, false);
    ImGui::SameLine();
    if (button("Close", "Escape"))
        close();
    ImGui::SameLine(0, em(1));
    label(tally(editor), matches_.empty() ? colour::trouble : colour::faint);
    return clicked;
}

void FindBar::addMatches(TextMarks& marks) const {
    marks.matches = matches_;
    marks.matchBytes = matched_.first.size();
}

} // namespace multimax::gui
