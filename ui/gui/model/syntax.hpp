// Syntax colouring. A language is a row of data, and one scanner serves them all.
#pragma once

#include "ui/gui/model/text_buffer.hpp"

namespace multimax::gui::model {

struct Syntax {
    struct Brackets {
        std::string_view open;
        std::string_view close;
    };

    std::vector<Brackets> comments{};
    bool commentsNest = false;
    std::string_view lineComment{};
    std::vector<Brackets> strings{};          // they end with their line
    char escape = 0;                          // in a string, hides the next character
    char characterPrefix = 0;                 // quotes one character, and need not be closed
    std::string_view nameSymbols{};           // that a name may hold besides letters and digits
    std::vector<std::string_view> keywords{}; // in lower case, and matched in either
    std::vector<std::string_view> standardNames{}; // likewise
    char statementEnd = 0; // if there is one, a statement is labels, an operation and operands
    std::size_t tabColumns = 4;
};

const Syntax& joyceSyntax();
const Syntax& assemblySyntax();

enum class Style : std::uint8_t { Plain, Keyword, StandardName, Label, Number, String, Comment };

// Remembers which comment is open at the start of each line, as far as it has been asked.
class Highlighter {
public:
    // It serves one buffer for all its life.
    explicit Highlighter(const Syntax& syntax) : syntax_(&syntax) {}

    // A style for each of the line's bytes, or at least for the first `bytes` of them.
    std::vector<Style> stylesOf(const TextBuffer& buffer, std::size_t line,
                                std::size_t bytes = SIZE_MAX);

    struct OpenComment {
        std::size_t kind = 0; // an index into the syntax's comments
        std::size_t depth = 0;
    };

private:
    const Syntax* syntax_;
    std::vector<OpenComment> atLineStart_{OpenComment{0, 0}};
    TextBuffer::Revision revision_ = 0;
};

} // namespace multimax::gui::model
