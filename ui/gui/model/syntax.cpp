#include "ui/gui/model/syntax.hpp"

#include "support/encoding.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

namespace multimax::gui::model {
namespace {

// Cuts one line into pieces of one style each.
class LineScanner {
public:
    LineScanner(const lab::Syntax& syntax, std::string_view line, Highlighter::OpenComment comment)
        : syntax_(syntax), line_(line), comment_(comment) {}

    bool atEnd() const { return at_ >= line_.size(); }
    std::size_t offset() const { return std::min(at_, line_.size()); }
    Highlighter::OpenComment comment() const { return comment_; }

    Style next() {
        if (comment_.depth > 0 || opensComment())
            return restOfComment();
        if (accept(syntax_.lineComment)) {
            at_ = line_.size();
            return Style::Comment;
        }
        for (const lab::Syntax::Brackets& quotes : syntax_.strings)
            if (accept(quotes.open))
                return restOfString(quotes.close);
        if (accept(syntax_.characterPrefix))
            return restOfCharacter();
        if (isDigitAt(at_))
            return number();
        if (isInName(line_[at_]))
            return name();
        if (accept(syntax_.statementEnd))
            awaitsOperation_ = true;
        else
            ++at_;
        return Style::Plain;
    }

private:
    bool accept(std::string_view text) {
        if (text.empty() || atEnd() || line_[at_] != text[0] ||
            !line_.substr(at_).starts_with(text))
            return false;
        at_ += text.size();
        return true;
    }

    bool accept(char symbol) { return symbol != 0 && accept(std::string_view(&symbol, 1)); }

    bool isDigitAt(std::size_t at) const {
        return at < line_.size() && line_[at] >= '0' && line_[at] <= '9';
    }

    bool isInName(char byte) const {
        return std::isalnum(static_cast<unsigned char>(byte)) != 0 ||
               syntax_.nameSymbols.find(byte) != std::string_view::npos;
    }

    void skipName() {
        while (!atEnd() && isInName(line_[at_]))
            ++at_;
    }

    bool opensComment() {
        for (std::size_t kind = 0; kind < syntax_.comments.size(); ++kind) {
            if (accept(syntax_.comments[kind].open)) {
                comment_ = {kind, 1};
                return true;
            }
        }
        return false;
    }

    Style restOfComment() {
        const lab::Syntax::Brackets& brackets = syntax_.comments[comment_.kind];
        while (comment_.depth > 0 && !atEnd()) {
            if (accept(brackets.close))
                --comment_.depth;
            else if (syntax_.commentsNest && accept(brackets.open))
                ++comment_.depth;
            else
                ++at_;
        }
        return Style::Comment;
    }

    Style restOfString(std::string_view close) {
        while (!atEnd() && !accept(close)) {
            accept(syntax_.escape);
            ++at_;
        }
        return Style::String;
    }

    Style restOfCharacter() {
        const bool escaped = accept(syntax_.escape);
        at_ += firstCharacter(line_.substr(offset())).size();
        if (escaped)
            skipName();
        accept(syntax_.characterPrefix);
        return Style::String;
    }

    Style number() {
        skipName();
        if (isDigitAt(at_ + 1) && accept('.'))
            skipName();
        const bool atExponent = line_[at_ - 1] == 'e' || line_[at_ - 1] == 'E';
        if (atExponent && isDigitAt(at_ + 1) && (accept('-') || accept('+')))
            skipName();
        return startsStatement() && accept(':') ? Style::Label : Style::Number;
    }

    bool startsStatement() const { return syntax_.statementEnd != 0 && awaitsOperation_; }

    Style name() {
        const std::size_t start = at_;
        skipName();
        if (startsStatement()) {
            if (accept(':'))
                return Style::Label;
            awaitsOperation_ = false;
            const std::size_t next = line_.find_first_not_of(" \t", at_);
            return next < line_.size() && line_[next] == '=' ? Style::Label : Style::Keyword;
        }
        const std::string word = lowerCase(line_.substr(start, at_ - start));
        const auto isIn = [&](const std::vector<std::string_view>& words) {
            return std::ranges::find(words, word) != words.end();
        };
        return isIn(syntax_.keywords)        ? Style::Keyword
               : isIn(syntax_.standardNames) ? Style::StandardName
                                             : Style::Plain;
    }

    const lab::Syntax& syntax_;
    std::string_view line_;
    Highlighter::OpenComment comment_;
    std::size_t at_ = 0;
    bool awaitsOperation_ = true;
};

Highlighter::OpenComment commentAfter(const lab::Syntax& syntax, std::string_view line,
                                      Highlighter::OpenComment before) {
    // Most lines have no bracket in them, and need no scanning.
    if (std::ranges::none_of(syntax.comments, [&](const lab::Syntax::Brackets& brackets) {
            return line.find(brackets.open) != std::string_view::npos ||
                   line.find(brackets.close) != std::string_view::npos;
        }))
        return before;
    LineScanner scanner(syntax, line, before);
    while (!scanner.atEnd())
        scanner.next();
    return scanner.comment();
}

} // namespace

std::vector<Style> Highlighter::stylesOf(const TextBuffer& buffer, std::size_t line,
                                         std::size_t bytes) {
    if (const std::optional<std::size_t> changed =
            buffer.firstLineChangedSince(std::exchange(revision_, buffer.revision())))
        atLineStart_.resize(std::min(atLineStart_.size(), *changed + 1));
    while (atLineStart_.size() <= line)
        atLineStart_.push_back(
            commentAfter(*syntax_, buffer.line(atLineStart_.size() - 1), atLineStart_.back()));

    std::vector<Style> styles;
    LineScanner scanner(*syntax_, buffer.line(line), atLineStart_[line]);
    while (!scanner.atEnd() && styles.size() < bytes) {
        const Style style = scanner.next();
        styles.resize(std::min(scanner.offset(), bytes), style);
    }
    return styles;
}

} // namespace multimax::gui::model
