#include "support/errors.hpp"

#include "support/text.hpp"

#include <fmt/core.h>

namespace multimax {
namespace {

constexpr int shownCharacters = 120;

// The source line and its caret. A very long line is cut to the part around the column.
std::string excerpt(const std::string& line, int column) {
    const int first = column > shownCharacters ? column - shownCharacters / 2 : 1;
    std::string shown = first > 1 ? "..." : "";
    std::string caret(shown.size(), ' ');
    int position = 0;
    for (const char byte : line) {
        const bool startsCharacter = !isUtf8Continuation(byte);
        position += startsCharacter ? 1 : 0;
        if (position < first)
            continue;
        if (position >= first + shownCharacters) {
            shown += "...";
            break;
        }
        const bool control = static_cast<unsigned char>(byte) < ' ' || byte == '\x7f';
        shown += control && byte != '\t' ? '?' : byte;
        if (startsCharacter && position < column)
            caret += byte == '\t' ? '\t' : ' ';
    }
    return fmt::format(fmt::runtime(column > 0 ? "    {}\n    {}^\n" : "    {}\n"), shown, caret);
}

} // namespace

std::string render(const Diagnostic& diagnostic) {
    std::string text = fmt::format("{}:{}:", diagnostic.file, diagnostic.line);
    if (diagnostic.column > 0)
        text += fmt::format("{}:", diagnostic.column);
    text += fmt::format(" {}: {}\n", diagnostic.severity == Severity::Warning ? "warning" : "error",
                        diagnostic.message);
    if (!diagnostic.sourceLine.empty())
        text += excerpt(diagnostic.sourceLine, diagnostic.column);
    for (const std::string& note : diagnostic.notes)
        text += fmt::format("  note: {}\n", note);
    return text;
}

std::string render(const std::vector<Diagnostic>& diagnostics) {
    std::string text;
    for (const Diagnostic& diagnostic : diagnostics)
        text += render(diagnostic);
    return text;
}

SourceError::SourceError(std::vector<Diagnostic> diagnostics)
    : std::runtime_error(render(diagnostics)), diagnostics_(std::move(diagnostics)) {}

} // namespace multimax
