// What a user can do to a text: move, select, type, find and undo. It knows nothing of the screen.
#pragma once

#include "ui/gui/model/text_buffer.hpp"

#include <algorithm>

namespace multimax::gui::model {

struct Selection {
    std::size_t anchor = 0;
    std::size_t caret = 0;

    std::size_t from() const { return std::min(anchor, caret); }
    std::size_t to() const { return std::max(anchor, caret); }
    bool empty() const { return anchor == caret; }
    bool operator==(const Selection&) const = default;
};

enum class Motion : std::uint8_t {
    Left,
    Right,
    WordLeft,
    WordRight,
    LineStart, // to the end of the indent, and from there to the margin
    LineEnd,
    TextStart,
    TextEnd,
};

class TextEditor {
public:
    explicit TextEditor(std::string text = {}, std::size_t tabColumns = 4)
        : buffer_(std::move(text)), tabColumns_(tabColumns) {}

    const TextBuffer& buffer() const { return buffer_; }
    const std::string& text() const { return buffer_.text(); }
    std::size_t tabColumns() const { return tabColumns_; }
    std::size_t columnOf(std::size_t offset) const;

    const Selection& selection() const { return selection_; }
    std::string selectedText() const; // with LF line ends
    void select(Selection selection); // both ends must lie between characters
    void selectAll() { select({0, buffer_.size()}); }
    void move(Motion motion, bool extends = false);
    void moveByLines(std::ptrdiff_t lines, bool extends = false);

    // What a double and a triple click select.
    Selection wordAt(std::size_t offset) const;
    Selection wholeLineAt(std::size_t offset) const;

    // These replace the selection, and give new lines the end that the present one has.
    void type(std::string_view text); // undone a word at a time
    void paste(std::string_view text);
    void breakLine(); // and repeats the indent

    // Removes the selection, or else all up to where the motion leads.
    void erase(Motion motion);

    // These act on each line that the selection touches.
    void indent();
    void unindent();

    bool canUndo() const { return done_ > 0; }
    bool canRedo() const { return done_ < history_.size(); }
    void undo();
    void redo();

    // Makes the present text one that undo stops at.
    void endStep() { open_ = Action::Other; }

    // The starts of the matches, which do not overlap. A to Z match in either case.
    std::vector<std::size_t> matches(std::string_view sought) const;

    enum class Search : std::uint8_t { Here, Next, Previous };

    // Selects a match, going round the text's ends. `Here` accepts one at the selection's start.
    bool find(std::string_view sought, Search search);

private:
    enum class Action : std::uint8_t { Typing, ErasingBack, ErasingOn, Indenting, Other };

    // What one undo takes back.
    struct Step {
        std::uint64_t serial;
        std::size_t at;
        std::string removed;
        std::string inserted;
        Selection before;
        Selection after;
        bool keepsLines;
    };

    std::size_t destination(Motion motion) const;
    void moveTo(std::size_t offset, bool extends);
    void insert(std::string_view text, Action action);
    void replace(std::size_t from, std::size_t to, std::string text, Action action);
    bool extendsLastStep(const Step& step, Action action) const;
    void reindent(std::string (*changed)(std::string_view line, std::size_t tab));

    TextBuffer buffer_;
    std::size_t tabColumns_;
    Selection selection_;
    std::optional<std::size_t> wantedColumn_; // kept while going up and down past short lines
    std::vector<Step> history_;
    std::size_t done_ = 0; // the steps after these have been undone
    std::uint64_t serial_ = 0;
    Action open_ = Action::Other; // what the last step can take more of
};

} // namespace multimax::gui::model
