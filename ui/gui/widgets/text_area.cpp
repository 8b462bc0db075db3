#include "ui/gui/widgets/text_area.hpp"

#include "support/encoding.hpp"
#include "ui/gui/widgets/automation.hpp"
#include "ui/gui/widgets/text_keys.hpp"

#include <cmath>
#include <utility>

namespace multimax::gui {

namespace {

constexpr std::size_t columnsBeforeMessage = 3;

ImU32 inkOf(model::Style style) {
    switch (style) {
    case model::Style::Plain: break;
    case model::Style::Keyword: return colour::sky;
    case model::Style::StandardName: return colour::purple;
    case model::Style::Label: return colour::yellow;
    case model::Style::Number: return colour::orange;
    case model::Style::String: return mix(colour::green, colour::text, 0.4);
    case model::Style::Comment: return colour::faint;
    }
    return colour::text;
}

// What has no picture is shown in reverse: a control character by its letter, as in ^Z.
void drawCharacter(const Box& cell, std::string_view bytes, ImU32 ink) {
    const Character character = takeCharacter(bytes);
    const char32_t code = character.code.value_or(0);
    const bool isBroken = !character.code || !bytes.empty() || (code >= 0x80 && code < 0xA0);
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    if (isBroken || code < ' ' || code == 0x7F) {
        const char standIn = isBroken ? '?' : static_cast<char>(code ^ 0x40);
        fill(cell, colour::trouble);
        canvas.AddText(cell.from(), colour::window, &standIn, &standIn + 1);
    } else {
        canvas.AddText(cell.from(), ink, drawable(character.bytes).c_str());
    }
}

bool isInMatch(const TextMarks& marks, std::size_t offset) {
    const auto next = std::ranges::upper_bound(marks.matches, offset);
    return next != marks.matches.begin() && offset < *(next - 1) + marks.matchBytes;
}

} // namespace

void TextArea::Scroll::moveBy(double amount) {
    position =
        std::clamp(position + amount, 0.0, static_cast<double>(std::max(total, shown) - shown));
}

// A place nearby is scrolled just into view, and one far off to the middle.
void TextArea::Scroll::include(std::size_t place) {
    if (place >= first() && place < first() + shown)
        return;
    const std::size_t near = shown / 4 + 1;
    const std::size_t before = place + near < first() || place > first() + shown + near ? shown / 2
                               : place < first()                                        ? 0
                                                                                        : shown - 1;
    position = static_cast<double>(place - std::min(place, before));
}

void TextArea::Scroll::drawBar(const char* name, const Box& track, bool upright) {
    const float length = upright ? track.height() : track.width();
    if (total <= shown || length < em(3))
        return;
    const float thumb = std::max(em(1.5F), length * static_cast<float>(ratio(shown, total)));
    const double perPixel = static_cast<double>(total - shown) / (length - thumb);
    const auto along = [&](ImVec2 point) { return upright ? point.y : point.x; };
    const auto thumbStart = [&] {
        return along(track.from()) + static_cast<float>(position / perPixel);
    };

    ImGui::SetCursorScreenPos(track.from());
    ImGui::InvisibleButton(name, {track.width(), track.height()});
    automation::mark(name);
    const float pointer = along(ImGui::GetMousePos());
    const bool onThumb = pointer >= thumbStart() && pointer <= thumbStart() + thumb;
    if (ImGui::IsItemActivated())
        moveBy(onThumb ? 0 : (pointer - thumbStart() - thumb / 2) * perPixel);
    else if (ImGui::IsItemActive())
        moveBy(along(ImGui::GetIO().MouseDelta) * perPixel);

    const float start = thumbStart();
    const Box bar = upright ? Box{track.left, start, track.right, start + thumb}
                            : Box{start, track.top, start + thumb, track.bottom};
    fill(bar.inset(2, 2),
         ImGui::IsItemHovered() || ImGui::IsItemActive() ? colour::faint : colour::rule);
}

bool TextArea::take(model::TextEditor& editor, const KeyEvent& event) {
    const auto page = static_cast<std::ptrdiff_t>(std::max<std::size_t>(rows_.shown, 2) - 1);
    if (shape_ == Shape::OneLine ? !editLine(editor, event) : !editLines(editor, event, page))
        return false;
    if (event.key == Key::PageUp || event.key == Key::PageDown)
        rows_.moveBy(static_cast<double>(event.key == Key::PageUp ? -page : page));
    if (event.key == Key::A || event.key == Key::C)
        seenSelection_ = editor.selection(); // the view stays where it is
    else
        reveal(editor.selection().caret);
    return true;
}

void TextArea::layOut(const model::TextEditor& editor, Box box) {
    cell_ = {widthOf("m", Font::Mono), std::ceil(ImGui::GetTextLineHeight())};
    rows_.total = editor.buffer().lineCount();
    const auto digits =
        static_cast<float>(std::max<std::size_t>(std::to_string(rows_.total).size(), 3));
    gutter_ = box.cutLeft(highlighter_ ? (digits + 2) * cell_.x : 0, em(0.4F));
    box.top += shape_ == Shape::OneLine ? std::floor((box.height() - cell_.y) / 2) : em(0.25F);
    page_ = box;
    rows_.shown = static_cast<std::size_t>(std::max(1.0F, page_.height() / cell_.y));
    columns_.shown = static_cast<std::size_t>(std::max(1.0F, page_.width() / cell_.x));
}

std::size_t TextArea::endOfShownLines() const {
    return std::min(rows_.first() + rows_.shown + 1, rows_.total);
}

Box TextArea::cells(std::size_t line, std::size_t fromColumn, std::size_t toColumn) const {
    const auto pixels = [](std::size_t place, const Scroll& scroll, float size) {
        return static_cast<float>(static_cast<double>(place) - std::floor(scroll.position)) * size;
    };
    const float top = page_.top + pixels(line, rows_, cell_.y);
    return {page_.left + pixels(fromColumn, columns_, cell_.x), top,
            page_.left + pixels(toColumn, columns_, cell_.x), top + cell_.y};
}

std::size_t TextArea::offsetAt(const model::TextEditor& editor, ImVec2 point) const {
    const double row = std::floor(rows_.position) + std::floor((point.y - page_.top) / cell_.y);
    if (shape_ == Shape::Page && row >= static_cast<double>(rows_.total))
        return editor.buffer().size();
    const auto line =
        static_cast<std::size_t>(std::clamp(row, 0.0, static_cast<double>(rows_.total - 1)));
    const double column = std::floor(columns_.position) + (point.x - page_.left) / cell_.x;
    return editor.buffer().startOf(line) +
           model::offsetOfColumn(editor.buffer().line(line), column, editor.tabColumns());
}

bool TextArea::followMouse(const char* name, model::TextEditor& editor) {
    const ImGuiIO& io = ImGui::GetIO();
    ImGui::SetCursorScreenPos(gutter_.from());
    ImGui::InvisibleButton(
        name, {std::max(page_.right - gutter_.left, 1.0F), std::max(gutter_.height(), 1.0F)});
    automation::mark(name);
    if (ImGui::IsItemHovered()) {
        constexpr double perNotch = 3;
        ImGui::SetMouseCursor(ImGuiMouseCursor_TextInput);
        (io.KeyShift ? columns_ : rows_).moveBy(-perNotch * io.MouseWheel);
        columns_.moveBy(-perNotch * io.MouseWheelH);
    }
    const bool clicked = ImGui::IsItemActivated();
    if (!ImGui::IsItemActive() || editor.buffer().revision() != seenRevision_)
        dragClicks_ = 0;
    if (!clicked && (dragClicks_ == 0 || !ImGui::IsMouseDragging(ImGuiMouseButton_Left, 1)))
        return false;

    const std::size_t pointed = offsetAt(editor, io.MousePos);
    if (clicked) {
        dragStart_ = io.KeyShift ? editor.selection().anchor : pointed;
        dragClicks_ = io.MousePos.x < gutter_.right ? 3
                      : io.KeyShift                 ? 1
                                    : ImGui::GetMouseClickedCount(ImGuiMouseButton_Left);
    }
    const auto unitAt = [&](std::size_t offset) {
        return dragClicks_ >= 3   ? editor.wholeLineAt(offset)
               : dragClicks_ == 2 ? editor.wordAt(offset)
                                  : model::Selection{offset, offset};
    };
    const model::Selection first = unitAt(dragStart_);
    const model::Selection last = unitAt(pointed);
    editor.select(pointed < dragStart_ ? model::Selection{first.to(), last.from()}
                                       : model::Selection{first.from(), last.to()});
    // A drag past an edge scrolls, and a click does not.
    seenSelection_ = editor.selection();
    if (!clicked)
        reveal(pointed);
    return clicked;
}

void TextArea::followCaret(const model::TextEditor& editor) {
    const bool moved = std::exchange(seenSelection_, editor.selection()) != editor.selection();
    const bool edited =
        std::exchange(seenRevision_, editor.buffer().revision()) != editor.buffer().revision();
    if (moved || edited)
        revealed_ = revealed_.value_or(editor.selection().caret);
    if (const std::optional<std::size_t> offset = std::exchange(revealed_, std::nullopt)) {
        rows_.include(editor.buffer().lineAt(*offset));
        columns_.include(editor.columnOf(std::min(*offset, editor.buffer().size())));
    }
    rows_.moveBy(0);
}

// Of the lines in view only, so that its cost does not grow with the text.
void TextArea::measureWidth(const model::TextEditor& editor, const TextMarks& marks) {
    std::size_t widest = 0;
    for (std::size_t line = rows_.first(); line < endOfShownLines(); ++line) {
        const auto error = marks.diagnostics.find(line);
        widest =
            std::max(widest, model::columnsIn(editor.buffer().line(line), editor.tabColumns()) +
                                 (error == marks.diagnostics.end()
                                      ? 1
                                      : error->second->message.size() + 2 * columnsBeforeMessage));
    }
    columns_.total =
        shape_ == Shape::OneLine ? widest : std::max(widest, columns_.first() + columns_.shown);
    columns_.moveBy(0);
}

void TextArea::drawGutter(const model::TextEditor& editor, const TextMarks& marks) const {
    const std::size_t caretLine = editor.buffer().lineAt(editor.selection().caret);
    ImGui::PushClipRect(gutter_.from(), gutter_.to(), true);
    for (std::size_t line = rows_.first(); line < endOfShownLines(); ++line) {
        const float top = cells(line, 0, 0).top;
        write({gutter_.left, top, gutter_.right - cell_.x / 2, top + cell_.y},
              std::to_string(line + 1), line == caretLine ? colour::text : colour::faint,
              Font::Mono, 1);
        if (marks.breakpoints.contains(line))
            dot({gutter_.left + em(0.35F), top + std::floor(cell_.y / 2)}, em(0.33F),
                colour::trouble);
    }
    ImGui::PopClipRect();
}

void TextArea::drawLine(const model::TextEditor& editor, std::size_t line, const TextMarks& marks) {
    const std::string_view text = editor.buffer().line(line);
    const std::size_t start = editor.buffer().startOf(line);
    const std::size_t tab = editor.tabColumns();
    const double left = std::floor(columns_.position);
    const std::size_t from = model::offsetOfColumn(text, left - static_cast<double>(tab), tab);
    const std::size_t to =
        model::offsetOfColumn(text, left + static_cast<double>(columns_.shown + tab), tab);
    const std::vector<model::Style> styles = highlighter_
                                                 ? highlighter_->stylesOf(editor.buffer(), line, to)
                                                 : std::vector<model::Style>();
    const auto drawBackground = [&](const Box& cell, std::size_t offset) {
        if (offset >= editor.selection().from() && offset < editor.selection().to())
            fill(cell, mix(colour::well, colour::blue, 0.6));
        else if (isInMatch(marks, offset))
            fill(cell, mix(colour::well, colour::yellow, 0.25));
    };

    std::size_t column = model::columnsIn(text.substr(0, from), tab);
    for (std::size_t at = from; at < to;) {
        const std::string_view character = firstCharacter(text.substr(at));
        const std::size_t next = model::columnAfter(text[at], column, tab);
        const Box cell = cells(line, column, next);
        drawBackground(cell, start + at);
        if (text[at] != ' ' && text[at] != '\t')
            drawCharacter(cell, character, at < styles.size() ? inkOf(styles[at]) : colour::text);
        column = next;
        at += character.size();
    }
    if (to == text.size())
        drawBackground(cells(line, column, column + 1), start + to);
}

void TextArea::drawDiagnostic(const model::TextEditor& editor, std::size_t line,
                              const Diagnostic& diagnostic) const {
    const ImU32 ink = colourOf(diagnostic.severity);
    const std::size_t width = editor.columnOf(editor.buffer().endOf(line));
    Box message = cells(line, width + columnsBeforeMessage, width + columnsBeforeMessage);
    fill({gutter_.right, message.top, page_.right, message.bottom}, mix(colour::well, ink, 0.17));
    message.right = page_.right;
    if (message.width() > 0)
        write(message, "← " + diagnostic.message, ink, Font::Mono, 0);
    if (diagnostic.column == 0)
        return;
    const std::size_t column =
        editor.columnOf(editor.buffer().offsetOf(line, diagnostic.column - 1));
    Box mark = cells(line, column, column + 1);
    automation::mark("error mark", mark.centre());
    fill(mark.cutBottom(2), ink);
}

bool TextArea::draw(const char* name, model::TextEditor& editor, const Box& box, bool focused,
                    const TextMarks& marks) {
    const UsingFont mono(Font::Mono);
    const float bar = shape_ == Shape::Page ? ImGui::GetStyle().ScrollbarSize : 0;
    const Box inner{box.left, box.top, box.right - bar, box.bottom - bar};
    layOut(editor, inner);
    const bool clicked = followMouse(name, editor);
    followCaret(editor);
    measureWidth(editor, marks);

    fill({highlighter_ ? gutter_.right : box.left, box.top, box.right, box.bottom},
         shape_ == Shape::Page ? colour::well : colour::raised);
    if (shape_ == Shape::Page) {
        ImGui::PushID(name);
        rows_.drawBar("lines", {inner.right, inner.top, box.right, inner.bottom}, true);
        columns_.drawBar("columns", {gutter_.right, inner.bottom, inner.right, box.bottom}, false);
        ImGui::PopID();
    }
    if (highlighter_)
        drawGutter(editor, marks);
    ImGui::PushClipRect({page_.left - 1, inner.top}, inner.to(), true);
    for (std::size_t line = rows_.first(); line < endOfShownLines(); ++line) {
        if (const auto error = marks.diagnostics.find(line); error != marks.diagnostics.end())
            drawDiagnostic(editor, line, *error->second);
        drawLine(editor, line, marks);
    }
    if (editor.text().empty())
        write(cells(0, 0, columns_.shown), marks.placeholder, colour::faint, Font::Mono, 0);
    if (focused) {
        claimKeyboard();
        const std::size_t column = editor.columnOf(editor.selection().caret);
        const Box caret = cells(editor.buffer().lineAt(editor.selection().caret), column, column);
        fill(caret.inset(-1, 0), colour::text);
        automation::mark("caret", caret.centre());
    }
    ImGui::PopClipRect();
    return clicked;
}

} // namespace multimax::gui
