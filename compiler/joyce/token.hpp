#pragma once

#include "compiler/joyce/sources.hpp"

#include <memory>
#include <variant>

namespace multimax::joyce {

// clang-format off
enum class TokenKind : std::uint8_t {
    Name, Integer, Real, Character, String, EndOfText,
    Invalid, // the scanner has reported it

    Agent, And, Array, Begin, Const, Div, Do, Else, End, If, Mod, Nil, Not, Of, Or, Poll, Record,
    Then, Type, Use, Var, While,

    Plus, Minus, Star, Slash, Equal, NotEqual, Less, NotGreater, Greater, NotLess,
    LeftParenthesis, RightParenthesis, LeftBracket, RightBracket,
    Becomes, Colon, Semicolon, Comma, Period, DoublePeriod,
    Exclamation, Question, Ampersand, Arrow, Bar,
};
// clang-format on

// Shared, since a named string may be long and used often.
using Text = std::shared_ptr<const std::string>;

// An ordinal or port, a real or a string. A numeral may exceed 32 bits until it is checked.
using Datum = std::variant<std::int64_t, double, Text>;

struct Token {
    TokenKind kind = TokenKind::EndOfText;
    Position position;
    std::string_view text;
    Datum value;
};

// Of a reserved word or a special symbol.
std::string_view spelling(TokenKind kind);

} // namespace multimax::joyce
