#pragma once

#include "compiler/assembler/program.hpp"
#include "compiler/assembler/scanner.hpp"

#include <array>

namespace multimax::assembler {

struct BinaryOperator {
    std::string_view token;
    int precedence;
    Operator operation;
};

// C's precedences. A token comes before any that is a prefix of it.
inline constexpr std::array<BinaryOperator, 18> binaryOperators = {{
    {"||", 1, Operator::Unless},
    {"&&", 2, Operator::When},
    {"|", 3, Operator::Or},
    {"^", 4, Operator::Xor},
    {"&", 5, Operator::And},
    {"==", 6, Operator::Equal},
    {"!=", 6, Operator::NotEqual},
    {"<<", 8, Operator::ShiftLeft},
    {">>", 8, Operator::ShiftRight},
    {"<=", 7, Operator::LessOrEqual},
    {">=", 7, Operator::GreaterOrEqual},
    {"<", 7, Operator::Less},
    {">", 7, Operator::Greater},
    {"+", 9, Operator::Add},
    {"-", 9, Operator::Subtract},
    {"*", 10, Operator::Multiply},
    {"/", 10, Operator::Divide},
    {"%", 10, Operator::Remainder},
}};

// Reads as much as forms an expression, so it stops before the "(r0)" of "4+4(r0)".
Expression parseExpression(Scanner& scanner, Program& program);

// For a value that decides what is assembled next, and so cannot wait.
Value parseKnownValue(Scanner& scanner, Program& program);
std::int64_t parseConstant(Scanner& scanner, Program& program);

// Decimal, 0x hexadecimal, 0b binary or 0 octal, of up to 64 bits.
std::optional<std::int64_t> parseInteger(std::string_view text);

} // namespace multimax::assembler
