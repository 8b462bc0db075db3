#pragma once

#include "compiler/joyce/reporter.hpp"
#include "compiler/joyce/token.hpp"

namespace multimax::joyce {

// Cuts one file into tokens.
class Scanner {
public:
    Scanner(std::string_view text, std::uint32_t inclusion, Reporter& reporter);

    Token next();

private:
    void skipSeparators();
    void skipLineComment();
    void skipComment(std::string_view open, std::string_view close);
    Token word();
    Token numeral();
    Token real();
    Token quoted(char quote);
    Token stray();

    char peek(std::size_t ahead = 0) const;
    void advance();
    void advanceWhile(bool (*belongs)(char));
    bool accept(std::string_view spelling);
    bool acceptQuote(char quote, bool curly);

    std::string_view lexeme() const;
    Token make(TokenKind kind, Datum value = {}) const;
    Token invalid(std::string message, std::string hint = {});

    std::string_view text_;
    Position here_;
    Position start_; // of the token being scanned
    Reporter& reporter_;
};

} // namespace multimax::joyce
