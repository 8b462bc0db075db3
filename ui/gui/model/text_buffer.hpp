// A text and its lines, with a record of how edits have moved them.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace multimax::gui::model {

// UTF-8, in which each line keeps its own end: LF, CRLF or CR. Offsets count bytes, and lines count
// from 0. There is always a last line without an end, which may be empty.
class TextBuffer {
public:
    // Counts the changes, and so names a moment in the text's history.
    using Revision = std::size_t;

    struct Change {
        std::size_t from = 0;
        std::size_t to = 0;
        std::string_view text;
        std::uint64_t step = 0;  // the same for an edit, its undoing and its redoing
        bool keepsLines = false; // each line is replaced by a new form of itself
    };

    explicit TextBuffer(std::string text = {});

    const std::string& text() const { return text_; }
    std::size_t size() const { return text_.size(); }
    std::string_view between(std::size_t from, std::size_t to) const;

    std::size_t lineCount() const { return starts_.size(); }
    std::size_t lineAt(std::size_t offset) const;
    std::size_t startOf(std::size_t line) const { return starts_.at(line); }
    std::size_t endOf(std::size_t line) const; // before its line end
    std::size_t indentEndOf(std::size_t line) const;
    std::string_view line(std::size_t line) const { return between(startOf(line), endOf(line)); }

    // Characters count from 0 in each line. One that is past the line's end is taken to be there.
    std::size_t offsetOf(std::size_t line, std::size_t character) const;
    std::size_t characterOf(std::size_t offset) const;

    // The line's own end. For the last line it is that of the one before. With no other line it is
    // the first that the text began with, or else LF.
    std::string_view lineEndNear(std::size_t line) const;

    // One character on or back, where CRLF counts as one. They stop at the text's ends.
    std::size_t after(std::size_t offset) const;
    std::size_t before(std::size_t offset) const;

    void apply(const Change& change);

    Revision revision() const { return moves_.size(); }
    std::optional<std::size_t> firstLineChangedSince(Revision revision) const;

    // Where a line of that revision is, unless it has been deleted.
    std::optional<std::size_t> follow(std::size_t line, Revision revision) const;

private:
    // Lines `first` to `oldLast` have become `first` to `newLast`.
    struct Move {
        std::size_t first;
        std::size_t oldLast;
        std::size_t newLast;
        std::uint64_t step;
        bool keepsLines;
        bool keepsHead; // more than blanks is left of the first line, before the change
        bool keepsTail; // and of the last, after it

        std::optional<std::size_t> of(std::size_t line) const;
    };

    std::vector<std::size_t> startsIn(std::size_t from, std::size_t to) const;
    std::span<const Move> movesSince(Revision revision) const;

    std::string text_;
    std::vector<std::size_t> starts_;
    std::string firstLineEnd_ = "\n";
    std::vector<Move> moves_;
};

// The text with `lineEnd` for each of its own.
std::string withLineEnds(std::string_view text, std::string_view lineEnd);

// "LF", "CRLF", "CR" or "mixed line ends".
std::string_view lineEndsOf(const TextBuffer& buffer);

// On the screen, each character takes a column, and a tab reaches to the next multiple of `tab`.
constexpr std::size_t columnAfter(char first, std::size_t column, std::size_t tab) {
    return first == '\t' ? column + tab - column % tab : column + 1;
}
std::size_t columnsIn(std::string_view line, std::size_t tab);

// The gap between the line's characters that is nearest to the column.
std::size_t offsetOfColumn(std::string_view line, double column, std::size_t tab);

} // namespace multimax::gui::model
