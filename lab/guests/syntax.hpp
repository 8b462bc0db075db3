// What an editor needs in order to colour a language's text.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace multimax::lab {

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

} // namespace multimax::lab
