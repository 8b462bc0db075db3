#include "compiler/assembler/source.hpp"

#include "compiler/assembler/limits.hpp"
#include "support/spelling.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

namespace multimax::assembler {
namespace {

constexpr std::string_view noBreakSpace = "\u00A0"; // comes with text pasted from a page
constexpr std::size_t notesAtEachEnd = 3;
constexpr std::size_t longestQuotation = 60;

// A mistake in a macro recurs at each call. It is shown once, but cannot recur for ever.
constexpr std::size_t mostReports = 1000;

// Blanks out comments, which keeps the columns of what follows them.
class Splitter {
public:
    void addLine(std::string line, Place place) {
        std::size_t start = 0;
        for (std::size_t at = 0; at < line.size();) {
            if (openComment_) {
                const std::size_t close = line.find("*/", at);
                const std::size_t end = close == std::string::npos ? line.size() : close + 2;
                if (close != std::string::npos)
                    openComment_.reset();
                while (at < end)
                    line[at++] = ' ';
            } else if (line[at] == '#') {
                line.resize(at);
            } else if (line[at] == '/' && line[at + 1] == '*') {
                openComment_ = place;
                openComment_->column = static_cast<std::uint32_t>(at + 1);
                line[at++] = ' ';
                line[at++] = ' ';
            } else if (std::string_view(line).substr(at).starts_with(noBreakSpace)) {
                line.replace(at, noBreakSpace.size(), noBreakSpace.size(), ' ');
            } else if (line[at] == ';') {
                add(line, start, at, place);
                start = ++at;
            } else {
                at = skipQuoted(line, at);
            }
        }
        add(line, start, line.size(), place);
    }

    std::vector<Statement> finish() {
        if (openComment_)
            throw FatalMistake(*openComment_, "this comment is never closed with */");
        return std::move(statements_);
    }

private:
    void add(const std::string& line, std::size_t start, std::size_t end, Place place) {
        if (end - start > limits::statementBytes)
            throw FatalMistake(place, fmt::format("this statement is over the limit of {} bytes",
                                                  limits::statementBytes));
        if (statements_.size() == limits::statements)
            throw FatalMistake(place, fmt::format("the file is over the limit of {} statements",
                                                  limits::statements));
        place.column = static_cast<std::uint32_t>(start + 1);
        statements_.push_back({line.substr(start, end - start), place});
    }

    std::vector<Statement> statements_;
    std::optional<Place> openComment_;
};

std::string describe(const Expansion& expansion) {
    const std::string from = expansion.from.describe();
    switch (expansion.kind) {
    case Expansion::Kind::Include: return "included from " + from;
    case Expansion::Kind::Repeat: return "repeated from " + from;
    default: return fmt::format("in macro {}, called from {}", quote(expansion.name), from);
    }
}

Diagnostic diagnose(const Mistake& mistake) {
    const Place& place = mistake.place;
    const std::string_view line = place.sourceLine();
    Diagnostic diagnostic{
        place.file->name, static_cast<int>(place.line), 0, mistake.what(), std::string(line), {}};
    if (place.column > 0) {
        const std::string_view before = line.substr(0, place.column - 1);
        diagnostic.column =
            static_cast<int>(before.size() - std::ranges::count_if(before, isUtf8Continuation)) + 1;
    }
    std::vector<std::string>& notes = diagnostic.notes;
    for (const Expansion* link = place.expansion; link != nullptr; link = link->from.expansion)
        notes.push_back(describe(*link));
    if (notes.size() > 2 * notesAtEachEnd + 1) {
        notes[notesAtEachEnd] = fmt::format("and {} more", notes.size() - 2 * notesAtEachEnd);
        notes.erase(notes.begin() + notesAtEachEnd + 1, notes.end() - notesAtEachEnd);
    }
    return diagnostic;
}

std::vector<Diagnostic> diagnoseInOrder(std::vector<Mistake> mistakes) {
    std::ranges::stable_sort(mistakes, {}, [](const Mistake& m) { return m.place.sequence; });
    std::vector<Diagnostic> diagnostics(mistakes.size());
    std::ranges::transform(mistakes, diagnostics.begin(), diagnose);
    return diagnostics;
}

bool isAmong(const Mistake& mistake, const std::vector<Mistake>& others) {
    return std::ranges::any_of(others, [&](const Mistake& other) {
        return other.place.file == mistake.place.file && other.place.line == mistake.place.line &&
               std::string_view(other.what()) == mistake.what();
    });
}

} // namespace

std::string Place::describe() const {
    return fmt::format("{}:{}", file->name, line);
}

std::string_view Place::sourceLine() const {
    const std::string_view rest = std::string_view(file->text).substr(file->lineStarts[line - 1]);
    return rest.substr(0, rest.find('\n'));
}

SourceLine Place::owner() const {
    const Place* call = expansion != nullptr ? expansion->outermostCall : nullptr;
    const Place& place = call != nullptr ? *call : *this;
    return {place.file->index, place.line};
}

SourceFile::SourceFile(std::string fileName, std::string_view bytes, std::uint32_t fileIndex)
    : name(std::move(fileName)), text(decodeText(bytes)), lineStarts{0}, index(fileIndex) {
    for (std::uint32_t at = 1; at < text.size(); ++at)
        if (text[at - 1] == '\n')
            lineStarts.push_back(at);
}

std::vector<Statement> SourceFile::statements() const {
    Splitter splitter;
    for (Place place{this}; place.line <= lineStarts.size(); ++place.line) {
        const std::string_view line = place.sourceLine();
        if (line.find('\0') != std::string_view::npos)
            throw FatalMistake(place, "this is not assembly source: it holds a zero byte, as a "
                                      "binary file or UTF-16 without a byte-order mark does");
        splitter.addLine(std::string(line), place);
    }
    return splitter.finish();
}

std::size_t skipQuoted(std::string_view text, std::size_t at) {
    const auto skipCharacter = [&] { at += at < text.size() && text[at] == '\\' ? 2 : 1; };
    const char opening = text[at++];
    if (opening == '"') {
        while (at < text.size() && text[at] != '"')
            skipCharacter();
        ++at;
    } else if (opening == '\'') {
        // The closing quote is optional, and may come after a numeric escape or a parameter.
        const bool escaped = text.substr(at).starts_with('\\');
        skipCharacter();
        while (escaped && at < text.size() && std::isalnum(static_cast<unsigned char>(text[at])))
            ++at;
        if (at < text.size() && text[at] == '\'')
            ++at;
    }
    return std::min(at, text.size());
}

std::string quote(std::string_view text) {
    std::size_t length = std::min(text.size(), longestQuotation);
    while (length > 0 && length < text.size() && isUtf8Continuation(text[length]))
        --length;
    std::string shown(text.substr(0, length));
    std::ranges::replace_if(
        shown, [](char byte) { return static_cast<unsigned char>(byte) < ' '; }, ' ');
    return fmt::format("'{}{}'", shown, length < text.size() ? "..." : "");
}

std::string suggestion(std::string_view name, const std::vector<std::string>& candidates) {
    const std::optional<std::string> nearest = nearestName(name, candidates);
    return nearest ? fmt::format("; did you mean {}?", quote(*nearest)) : "";
}

void Reporter::report(const Mistake& mistake) {
    if (!isAmong(mistake, mistakes_))
        mistakes_.push_back(mistake);
    if (mistakes_.size() == limits::errors || ++reports_ == mostReports)
        raise();
}

void Reporter::raise() {
    std::vector<Diagnostic> diagnostics = diagnoseInOrder(mistakes_);
    if (diagnostics.size() == limits::errors)
        diagnostics.back().notes.push_back(fmt::format("stopping after {} errors", limits::errors));
    throw SourceError(std::move(diagnostics));
}

void Warnings::add(const Mistake& warning) {
    if (isAmong(warning, kept_))
        return;
    if (kept_.size() < limits::errors)
        kept_.push_back(warning);
    else
        leftOut_ = true;
}

std::vector<Diagnostic> Warnings::diagnostics() const {
    std::vector<Diagnostic> diagnostics = diagnoseInOrder(kept_);
    for (Diagnostic& diagnostic : diagnostics)
        diagnostic.severity = Severity::Warning;
    if (leftOut_)
        diagnostics.back().notes.push_back(
            fmt::format("only {} warnings are shown", limits::errors));
    return diagnostics;
}

} // namespace multimax::assembler
