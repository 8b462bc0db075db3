// Syntax colouring. A language is a row of data, and one scanner serves them all.
#pragma once

#include "lab/guests/syntax.hpp"
#include "ui/gui/model/text_buffer.hpp"

namespace multimax::gui::model {

enum class Style : std::uint8_t { Plain, Keyword, StandardName, Label, Number, String, Comment };

// Remembers which comment is open at the start of each line, as far as it has been asked.
class Highlighter {
public:
    // It serves one buffer for all its life.
    explicit Highlighter(const lab::Syntax& syntax) : syntax_(&syntax) {}

    // A style for each of the line's bytes, or at least for the first `bytes` of them.
    std::vector<Style> stylesOf(const TextBuffer& buffer, std::size_t line,
                                std::size_t bytes = SIZE_MAX);

    struct OpenComment {
        std::size_t kind = 0; // an index into the syntax's comments
        std::size_t depth = 0;
    };

private:
    const lab::Syntax* syntax_;
    std::vector<OpenComment> atLineStart_{OpenComment{0, 0}};
    TextBuffer::Revision revision_ = 0;
};

} // namespace multimax::gui::model
