#pragma once

#include "compiler/assembler/source.hpp"

#include <optional>

namespace multimax::assembler {

constexpr bool isDigit(char c) {
    return c >= '0' && c <= '9';
}
constexpr bool isWordCharacter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || isDigit(c);
}
constexpr bool isNameCharacter(char c) {
    return isWordCharacter(c) || c == '.' || c == '$';
}
constexpr bool isNameStart(char c) {
    return isNameCharacter(c) && !isDigit(c) && c != '$';
}

// Reads tokens from a statement or a part of one, and always rests on the start of a token.
// To look ahead, read from a copy.
class Scanner {
public:
    explicit Scanner(const Statement& statement);

    Place place() const;
    std::string_view rest() const { return rest_; }
    bool atEnd() const { return rest_.empty(); }
    char peek() const { return atEnd() ? '\0' : rest_.front(); }

    bool accept(std::string_view token);
    bool acceptAssignment(); // '=', but not '=='
    void expect(std::string_view token);
    void expectEnd() const;
    void skipRest() { take(rest_.size()); }

    std::string_view word(); // a name or a number; empty if neither is next
    std::string_view name(std::string_view what);
    std::string_view label(); // a word and its colon; empty if none is next
    std::string string();
    std::uint8_t character();

    // The bits of a real number of 4 or 8 bytes, if one is all that is left.
    std::optional<std::uint64_t> real(unsigned bytes);

    // Takes everything up to a comma that is outside brackets and quotes.
    Scanner argument();
    std::vector<Scanner> arguments();

    [[noreturn]] void fail(const std::string& message) const;
    [[noreturn]] void failExpecting(std::string_view what) const;

private:
    std::string_view take(std::size_t count);
    void trim();
    char quotedCharacter();

    const Statement* statement_;
    std::string_view rest_;
};

} // namespace multimax::assembler
