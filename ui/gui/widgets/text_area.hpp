// Text widgets of our own, since ImGui's hold only 16-bit characters and little undo. They draw
// only the rows and columns that can be seen.
#pragma once

#include "ui/gui/model/syntax.hpp"
#include "ui/gui/model/text_editor.hpp"
#include "ui/gui/platform/keyboard.hpp"
#include "ui/gui/widgets/widgets.hpp"

#include <map>
#include <set>

namespace multimax::gui {

// What is shown over a text. Lines count from 0.
struct TextMarks {
    std::map<std::size_t, const Diagnostic*> diagnostics{};
    std::set<std::size_t> breakpoints{};
    std::span<const std::size_t> matches{}; // their offsets, in order
    std::size_t matchBytes = 0;
    std::string_view placeholder{}; // for an empty text
};

// A view of one editor, for all its life. The owner decides who gets the keys.
class TextArea {
public:
    enum class Shape : std::uint8_t { OneLine, Page };

    explicit TextArea(Shape shape) : shape_(shape) {}

    // A page with line numbers and colours.
    explicit TextArea(const lab::Syntax& syntax) : highlighter_(syntax) {}

    // Returns whether the event meant anything.
    bool take(model::TextEditor& editor, const KeyEvent& event);

    // Scrolls there at the next draw(), as it does by itself when the caret moves.
    void reveal(std::size_t offset) { revealed_ = offset; }

    // Follows the mouse too, and returns whether it was clicked. Tests know it by its name.
    bool draw(const char* name, model::TextEditor& editor, const Box& box, bool focused,
              const TextMarks& marks = {});

private:
    // One direction of scrolling, in lines or columns.
    struct Scroll {
        double position = 0;
        std::size_t shown = 1;
        std::size_t total = 1;

        std::size_t first() const { return static_cast<std::size_t>(position); }
        void moveBy(double amount);
        void include(std::size_t place);
        void drawBar(const char* name, const Box& track, bool upright);
    };

    void layOut(const model::TextEditor& editor, Box box);
    bool followMouse(const char* name, model::TextEditor& editor);
    void followCaret(const model::TextEditor& editor);
    void measureWidth(const model::TextEditor& editor, const TextMarks& marks);
    std::size_t offsetAt(const model::TextEditor& editor, ImVec2 point) const;
    std::size_t endOfShownLines() const;
    Box cells(std::size_t line, std::size_t fromColumn, std::size_t toColumn) const;

    void drawGutter(const model::TextEditor& editor, const TextMarks& marks) const;
    void drawLine(const model::TextEditor& editor, std::size_t line, const TextMarks& marks);
    void drawDiagnostic(const model::TextEditor& editor, std::size_t line,
                        const Diagnostic& diagnostic) const;

    Shape shape_ = Shape::Page;
    std::optional<model::Highlighter> highlighter_;
    Scroll rows_;
    Scroll columns_;
    Box gutter_;
    Box page_;
    ImVec2 cell_;

    std::optional<std::size_t> revealed_;
    model::Selection seenSelection_;
    model::TextBuffer::Revision seenRevision_ = 0;
    std::size_t dragStart_ = 0;
    int dragClicks_ = 0; // 1 selects by characters, 2 by words and 3 by lines
};

} // namespace multimax::gui
