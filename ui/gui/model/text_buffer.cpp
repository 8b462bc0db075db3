#include "ui/gui/model/text_buffer.hpp"

#include "support/encoding.hpp"
#include "support/text.hpp"

#include <algorithm>

namespace multimax::gui::model {

TextBuffer::TextBuffer(std::string text) : text_(std::move(text)), starts_(startsIn(0, size())) {
    firstLineEnd_ = std::string(lineEndNear(0));
}

// The offsets in the closed range at which a line starts.
std::vector<std::size_t> TextBuffer::startsIn(std::size_t from, std::size_t to) const {
    std::vector<std::size_t> starts;
    const char* const bytes = text_.c_str();
    for (std::size_t at = from; at <= to; ++at)
        if (at == 0 || bytes[at - 1] == '\n' || (bytes[at - 1] == '\r' && bytes[at] != '\n'))
            starts.push_back(at);
    return starts;
}

std::string_view TextBuffer::between(std::size_t from, std::size_t to) const {
    return std::string_view(text_).substr(from, to - from);
}

std::size_t TextBuffer::lineAt(std::size_t offset) const {
    return std::ranges::upper_bound(starts_, offset) - starts_.begin() - 1;
}

std::size_t TextBuffer::endOf(std::size_t line) const {
    return line + 1 == lineCount() ? size() : before(startOf(line + 1));
}

std::size_t TextBuffer::indentEndOf(std::size_t line) const {
    return std::min(text_.find_first_not_of(" \t", startOf(line)), size());
}

std::size_t TextBuffer::offsetOf(std::size_t line, std::size_t character) const {
    return startOf(line) + offsetOfColumn(this->line(line), static_cast<double>(character), 1);
}

std::size_t TextBuffer::characterOf(std::size_t offset) const {
    return columnsIn(between(startOf(lineAt(offset)), offset), 1);
}

std::string_view TextBuffer::lineEndNear(std::size_t line) const {
    if (lineCount() == 1)
        return firstLineEnd_;
    line = std::min(line, lineCount() - 2);
    return between(endOf(line), startOf(line + 1));
}

std::size_t TextBuffer::after(std::size_t offset) const {
    const std::string_view rest = between(offset, size());
    return offset + (rest.starts_with("\r\n") ? 2 : firstCharacter(rest).size());
}

std::size_t TextBuffer::before(std::size_t offset) const {
    if (between(0, offset).ends_with("\r\n"))
        return offset - 2;
    while (offset > 0)
        if (!isUtf8Continuation(text_[--offset]))
            break;
    return offset;
}

void TextBuffer::apply(const Change& change) {
    const std::size_t first = lineAt(change.from);
    const std::size_t oldLast = lineAt(change.to);
    const bool keepsHead = change.from > indentEndOf(first);
    const bool keepsTail = text_.find_first_not_of(" \t", change.to) < endOf(oldLast);

    text_.replace(change.from, change.to - change.from, change.text);
    const std::size_t end = change.from + change.text.size();
    const auto later = starts_.erase(std::ranges::lower_bound(starts_, change.from),
                                     std::ranges::upper_bound(starts_, change.to));
    for (std::size_t& start : std::span(later, starts_.end()))
        start = start - change.to + end;
    const std::vector<std::size_t> added = startsIn(change.from, end);
    starts_.insert(later, added.begin(), added.end());

    moves_.push_back(
        {first, oldLast, lineAt(end), change.step, change.keepsLines, keepsHead, keepsTail});
}

std::span<const TextBuffer::Move> TextBuffer::movesSince(Revision revision) const {
    return std::span(moves_).subspan(std::min(revision, moves_.size()));
}

std::optional<std::size_t> TextBuffer::firstLineChangedSince(Revision revision) const {
    const std::span<const Move> moves = movesSince(revision);
    if (moves.empty())
        return std::nullopt;
    return std::ranges::min(moves, {}, &Move::first).first;
}

// A line that is split goes with its first word.
std::optional<std::size_t> TextBuffer::Move::of(std::size_t line) const {
    if (line < first || (line == first && keepsHead))
        return line;
    if (line > oldLast || (line == oldLast && keepsTail))
        return line - oldLast + newLast;
    return first == oldLast ? std::optional(line) : std::nullopt;
}

std::optional<std::size_t> TextBuffer::follow(std::size_t line, Revision revision) const {
    // An edit and its undoing cancel, so that a deleted line comes back as itself.
    std::vector<const Move*> net;
    for (const Move& move : movesSince(revision)) {
        if (move.keepsLines || (move.first == move.oldLast && move.first == move.newLast))
            continue;
        if (!net.empty() && net.back()->step == move.step)
            net.pop_back();
        else
            net.push_back(&move);
    }
    for (const Move* move : net) {
        const std::optional<std::size_t> moved = move->of(line);
        if (!moved)
            return std::nullopt;
        line = *moved;
    }
    return std::min(line, lineCount() - 1);
}

std::string withLineEnds(std::string_view text, std::string_view lineEnd) {
    std::string result;
    char previous = 0;
    for (const char byte : text) {
        if (byte != '\r' && byte != '\n')
            result += byte;
        else if (byte == '\r' || previous != '\r')
            result += lineEnd;
        previous = byte;
    }
    return result;
}

std::string_view lineEndsOf(const TextBuffer& buffer) {
    const std::string_view first = buffer.lineEndNear(0);
    for (std::size_t line = 1; line < buffer.lineCount(); ++line)
        if (buffer.lineEndNear(line) != first)
            return "mixed line ends";
    return first == "\n" ? "LF" : first == "\r" ? "CR" : "CRLF";
}

std::size_t columnsIn(std::string_view line, std::size_t tab) {
    std::size_t column = 0;
    for (const char byte : line)
        if (!isUtf8Continuation(byte))
            column = columnAfter(byte, column, tab);
    return column;
}

std::size_t offsetOfColumn(std::string_view line, double column, std::size_t tab) {
    for (std::size_t at = 0, left = 0; at < line.size(); ++at) {
        if (isUtf8Continuation(line[at]))
            continue;
        const std::size_t right = columnAfter(line[at], left, tab);
        if (2 * column < static_cast<double>(left + right))
            return at;
        left = right;
    }
    return line.size();
}

} // namespace multimax::gui::model
