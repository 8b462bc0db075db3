#include "ui/gui/model/text_editor.hpp"

#include "support/encoding.hpp"
#include "support/text.hpp"

#include <cctype>

namespace multimax::gui::model {
namespace {

enum class CharacterKind : std::uint8_t { Blank, LineEnd, Word, Symbol };

CharacterKind kindOfByte(char byte) {
    const auto code = static_cast<unsigned char>(byte);
    return byte == ' ' || byte == '\t'                              ? CharacterKind::Blank
           : byte == '\n' || byte == '\r'                           ? CharacterKind::LineEnd
           : code >= 0x80 || byte == '_' || std::isalnum(code) != 0 ? CharacterKind::Word
                                                                    : CharacterKind::Symbol;
}

std::size_t skipBack(std::string_view text, std::size_t at, CharacterKind kind) {
    while (at > 0 && kindOfByte(text[at - 1]) == kind)
        --at;
    return at;
}

std::size_t skipOn(std::string_view text, std::size_t at, CharacterKind kind) {
    while (at < text.size() && kindOfByte(text[at]) == kind)
        ++at;
    return at;
}

bool hasLineEnd(std::string_view text) {
    return text.find_first_of("\r\n") != std::string_view::npos;
}

} // namespace

std::size_t TextEditor::columnOf(std::size_t offset) const {
    return columnsIn(buffer_.between(buffer_.startOf(buffer_.lineAt(offset)), offset), tabColumns_);
}

std::string TextEditor::selectedText() const {
    return withLineEnds(buffer_.between(selection_.from(), selection_.to()), "\n");
}

void TextEditor::select(Selection selection) {
    selection_ = {std::min(selection.anchor, buffer_.size()),
                  std::min(selection.caret, buffer_.size())};
    wantedColumn_.reset();
    endStep();
}

void TextEditor::moveTo(std::size_t offset, bool extends) {
    select({extends ? selection_.anchor : offset, offset});
}

std::size_t TextEditor::destination(Motion motion) const {
    const std::size_t caret = selection_.caret;
    const std::size_t line = buffer_.lineAt(caret);
    const std::size_t start = buffer_.startOf(line);
    const std::size_t end = buffer_.endOf(line);
    switch (motion) {
    case Motion::Left: return buffer_.before(caret);
    case Motion::Right: return buffer_.after(caret);
    case Motion::WordLeft: {
        if (caret == start)
            return buffer_.before(caret);
        const std::size_t at = skipBack(text(), caret, CharacterKind::Blank);
        return at == start ? at : skipBack(text(), at, kindOfByte(text()[at - 1]));
    }
    case Motion::WordRight: {
        if (caret == end)
            return buffer_.after(caret);
        const std::size_t at = skipOn(text(), caret, CharacterKind::Blank);
        return at == end ? at : skipOn(text(), at, kindOfByte(text()[at]));
    }
    case Motion::LineStart:
        return caret == buffer_.indentEndOf(line) ? start : buffer_.indentEndOf(line);
    case Motion::LineEnd: return end;
    case Motion::TextStart: return 0;
    case Motion::TextEnd: break;
    }
    return buffer_.size();
}

void TextEditor::move(Motion motion, bool extends) {
    if (!extends && !selection_.empty() && (motion == Motion::Left || motion == Motion::Right))
        moveTo(motion == Motion::Left ? selection_.from() : selection_.to(), false);
    else
        moveTo(destination(motion), extends);
}

void TextEditor::moveByLines(std::ptrdiff_t lines, bool extends) {
    const std::size_t column = wantedColumn_ ? *wantedColumn_ : columnOf(selection_.caret);
    const auto present = static_cast<std::ptrdiff_t>(buffer_.lineAt(selection_.caret));
    const auto last = static_cast<std::ptrdiff_t>(buffer_.lineCount()) - 1;
    const std::ptrdiff_t line = std::clamp<std::ptrdiff_t>(present + lines, 0, last);
    if (line == present)
        return moveTo(lines < 0 ? 0 : buffer_.size(), extends);
    moveTo(buffer_.startOf(line) +
               offsetOfColumn(buffer_.line(line), static_cast<double>(column), tabColumns_),
           extends);
    wantedColumn_ = column;
}

Selection TextEditor::wordAt(std::size_t offset) const {
    const std::size_t line = buffer_.lineAt(offset);
    if (buffer_.line(line).empty())
        return {offset, offset};
    const bool looksBack = offset == buffer_.endOf(line) ||
                           (offset > 0 && kindOfByte(text()[offset - 1]) == CharacterKind::Word);
    const CharacterKind kind = kindOfByte(text()[looksBack ? offset - 1 : offset]);
    return {skipBack(text(), offset, kind), skipOn(text(), offset, kind)};
}

Selection TextEditor::wholeLineAt(std::size_t offset) const {
    const std::size_t line = buffer_.lineAt(offset);
    return {buffer_.startOf(line), buffer_.after(buffer_.endOf(line))};
}

void TextEditor::insert(std::string_view text, Action action) {
    const std::string_view lineEnd = buffer_.lineEndNear(buffer_.lineAt(selection_.from()));
    replace(selection_.from(), selection_.to(), withLineEnds(asUtf8(text), lineEnd), action);
}

void TextEditor::type(std::string_view text) {
    if (!text.empty())
        insert(text, Action::Typing);
}

void TextEditor::paste(std::string_view text) {
    if (!text.empty())
        insert(text, Action::Other);
}

void TextEditor::breakLine() {
    const std::size_t line = buffer_.lineAt(selection_.from());
    const std::string_view indent = buffer_.between(
        buffer_.startOf(line), std::min(buffer_.indentEndOf(line), selection_.from()));
    insert("\n" + std::string(indent), Action::Other);
}

void TextEditor::erase(Motion motion) {
    if (!selection_.empty())
        return replace(selection_.from(), selection_.to(), "", Action::Other);
    const Selection range{selection_.caret, destination(motion)};
    replace(range.from(), range.to(), "",
            motion == Motion::Left    ? Action::ErasingBack
            : motion == Motion::Right ? Action::ErasingOn
                                      : Action::Other);
}

bool TextEditor::extendsLastStep(const Step& step, Action action) const {
    if (action != open_ || hasLineEnd(step.removed) || hasLineEnd(step.inserted))
        return false;
    if (action != Action::Typing)
        return action == Action::ErasingBack || action == Action::ErasingOn;
    const bool startsWord = kindOfByte(history_.back().inserted.back()) == CharacterKind::Blank &&
                            kindOfByte(step.inserted.front()) != CharacterKind::Blank;
    return !startsWord;
}

void TextEditor::replace(std::size_t from, std::size_t to, std::string text, Action action) {
    if (buffer_.between(from, to) == text)
        return moveTo(to, false);

    // Where line ends are mixed, a CR that met an LF would make one line end of two.
    const std::string_view head = buffer_.between(0, from);
    const std::string_view tail = buffer_.between(to, buffer_.size());
    if (head.ends_with('\r') && text.starts_with('\n'))
        text.insert(0, "\r");
    if (text.ends_with('\r') && tail.starts_with('\n'))
        text += '\n';
    const std::size_t caret = from + text.size();
    if (head.ends_with('\r') && text.empty() && tail.starts_with('\n')) {
        text = "\r\n";
        ++to;
    }

    Step step{.serial = ++serial_,
              .at = from,
              .removed = std::string(buffer_.between(from, to)),
              .inserted = std::move(text),
              .before = selection_,
              .after = {caret, caret},
              .keepsLines = action == Action::Indenting};
    buffer_.apply({from, to, step.inserted, step.serial, step.keepsLines});
    selection_ = step.after;
    wantedColumn_.reset();

    history_.erase(history_.begin() + static_cast<std::ptrdiff_t>(done_), history_.end());
    if (extendsLastStep(step, action)) {
        Step& last = history_.back();
        last.removed.insert(action == Action::ErasingBack ? 0 : last.removed.size(), step.removed);
        last.inserted += step.inserted;
        last.at = std::min(last.at, step.at);
        last.after = step.after;
        return;
    }
    const bool erasesLineEnd = action != Action::Typing && hasLineEnd(step.removed);
    open_ = erasesLineEnd || hasLineEnd(step.inserted) ? Action::Other : action;
    history_.push_back(std::move(step));
    ++done_;
}

void TextEditor::reindent(std::string (*changed)(std::string_view line, std::size_t tab)) {
    const Selection old = selection_;
    const std::size_t first = buffer_.lineAt(old.from());
    const std::size_t last = buffer_.lineAt(old.empty() ? old.to() : buffer_.before(old.to()));
    const std::size_t from = buffer_.startOf(first);
    const std::size_t to = buffer_.endOf(last);
    std::string lines;
    for (std::size_t line = first; line <= last; ++line) {
        const std::string wanted = changed(buffer_.line(line), tabColumns_);
        const bool partsCrFromLf =
            line > 0 && buffer_.lineEndNear(line - 1) == "\r" && buffer_.lineEndNear(line) == "\n";
        lines += wanted.empty() && partsCrFromLf ? buffer_.line(line) : wanted;
        lines += line < last ? buffer_.lineEndNear(line) : "";
    }
    if (lines == buffer_.between(from, to))
        return;
    const std::size_t end = from + lines.size();
    replace(from, to, std::move(lines), Action::Indenting);
    const std::size_t caret = std::max(old.caret + end, from + to) - to;
    selection_ = old.empty() ? Selection{caret, caret} : Selection{from, buffer_.after(end)};
    history_.back().after = selection_;
}

void TextEditor::indent() {
    reindent([](std::string_view line, std::size_t) {
        return line.empty() ? std::string() : "\t" + std::string(line);
    });
}

void TextEditor::unindent() {
    reindent([](std::string_view line, std::size_t tab) {
        const std::size_t spaces = std::min({line.find_first_not_of(' '), line.size(), tab});
        return std::string(line.substr(line.starts_with('\t') ? 1 : spaces));
    });
}

void TextEditor::undo() {
    if (!canUndo())
        return;
    const Step& step = history_[--done_];
    buffer_.apply(
        {step.at, step.at + step.inserted.size(), step.removed, step.serial, step.keepsLines});
    select(step.before);
}

void TextEditor::redo() {
    if (!canRedo())
        return;
    const Step& step = history_[done_++];
    buffer_.apply(
        {step.at, step.at + step.removed.size(), step.inserted, step.serial, step.keepsLines});
    select(step.after);
}

std::vector<std::size_t> TextEditor::matches(std::string_view sought) const {
    std::vector<std::size_t> starts;
    if (sought.empty() || hasLineEnd(sought))
        return starts;
    const std::string needle = lowerCase(sought);
    const std::string haystack = lowerCase(text());
    for (std::size_t at = haystack.find(needle); at != std::string::npos;
         at = haystack.find(needle, at + needle.size()))
        starts.push_back(at);
    return starts;
}

bool TextEditor::find(std::string_view sought, Search search) {
    const std::vector<std::size_t> starts = matches(sought);
    if (starts.empty())
        return false;
    auto match = std::ranges::lower_bound(starts, search == Search::Next ? selection_.to()
                                                                         : selection_.from());
    if (search == Search::Previous)
        match = (match == starts.begin() ? starts.end() : match) - 1;
    const std::size_t start = match == starts.end() ? starts.front() : *match;
    select({start, start + sought.size()});
    return true;
}

} // namespace multimax::gui::model
