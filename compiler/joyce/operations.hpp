// The one list of P-code operations. The kernel's dispatch table is generated from it.
//
// P-code is a sequence of 32-bit words: an operation's code, then its operands. Offsets and
// distances count bytes; a distance is taken from the operation's own code word. The expression
// stack grows downward, so a value of several words lies on it as it does in a variable.
#pragma once

#include <cstdint>

// X(enumerator, name, operands). Codes are stored in .pcode files: add only at the end.
// clang-format off
#define JOYCE_OPERATIONS(X)                                                                        \
    X(Agent, agent, "parameters variables stack")                                                  \
    X(End, end, "")                                                                                \
    X(Constant, constant, "value")                                                                 \
    X(ConstantReal, constant_real, "low high")                                                     \
    X(ConstantStructured, constant_structured, "words given")                                      \
    X(Address, address, "offset")                                                                  \
    X(Variable, variable, "offset")                                                                \
    X(VariableReal, variable_real, "offset")                                                       \
    X(Field, field, "offset")                                                                      \
    X(Index, index, "upper lower bytes")                                                           \
    X(Value, value, "")                                                                            \
    X(ValueReal, value_real, "")                                                                   \
    X(ValueStructured, value_structured, "words")                                                  \
    X(Assign, assign, "")                                                                          \
    X(AssignReal, assign_real, "")                                                                 \
    X(AssignStructured, assign_structured, "words")                                                \
    X(Equal, equal, "")                                                                            \
    X(NotEqual, not_equal, "")                                                                     \
    X(Less, less, "")                                                                              \
    X(NotGreater, not_greater, "")                                                                 \
    X(Greater, greater, "")                                                                        \
    X(NotLess, not_less, "")                                                                       \
    X(EqualReal, equal_real, "")                                                                   \
    X(NotEqualReal, not_equal_real, "")                                                            \
    X(LessReal, less_real, "")                                                                     \
    X(NotGreaterReal, not_greater_real, "")                                                        \
    X(GreaterReal, greater_real, "")                                                               \
    X(NotLessReal, not_less_real, "")                                                              \
    X(EqualStructured, equal_structured, "words")                                                  \
    X(NotEqualStructured, not_equal_structured, "words")                                           \
    X(LessStructured, less_structured, "words")                                                    \
    X(NotGreaterStructured, not_greater_structured, "words")                                       \
    X(GreaterStructured, greater_structured, "words")                                              \
    X(NotLessStructured, not_less_structured, "words")                                             \
    X(EqualMixed, equal_mixed, "words given")                                                      \
    X(Minus, minus, "")                                                                            \
    X(Add, add, "")                                                                                \
    X(Subtract, subtract, "")                                                                      \
    X(Multiply, multiply, "")                                                                      \
    X(Divide, divide, "")                                                                          \
    X(Modulo, modulo, "")                                                                          \
    X(MinusReal, minus_real, "")                                                                   \
    X(AddReal, add_real, "")                                                                       \
    X(SubtractReal, subtract_real, "")                                                             \
    X(MultiplyReal, multiply_real, "")                                                             \
    X(DivideReal, divide_real, "")                                                                 \
    X(And, and, "")                                                                                \
    X(Or, or, "")                                                                                  \
    X(Not, not, "")                                                                                \
    X(ToReal, to_real, "")                                                                         \
    X(ToInteger, to_integer, "")                                                                   \
    X(Range, range, "upper lower")                                                                 \
    X(Jump, jump, "distance")                                                                      \
    X(JumpFalse, jump_false, "distance")                                                           \
    X(Activate, activate, "distance")                                                              \
    X(Channel, channel, "symbols")                                                                 \
    X(Output, output, "symbol words")                                                              \
    X(Input, input, "symbol words")                                                                \
    X(PollOutput, poll_output, "symbol words distance")                                            \
    X(PollInput, poll_input, "symbol words distance")                                              \
    X(PollAgain, poll_again, "distance")
// clang-format on

namespace multimax::joyce {

enum class Operation : std::uint8_t {
#define JOYCE_ENUMERATOR(enumerator, name, operands) enumerator,
    JOYCE_OPERATIONS(JOYCE_ENUMERATOR)
#undef JOYCE_ENUMERATOR
};

inline constexpr std::int32_t wordBytes = 4;

// A code is the operation's byte offset in a table of words, which spares dispatch a scaling.
constexpr std::int32_t codeOf(Operation operation) {
    return static_cast<std::int32_t>(operation) * wordBytes;
}

// The two port constants. Every other port value is the address of a channel record.
inline constexpr std::int32_t nilPort = 0;
inline constexpr std::int32_t consolePort = 1;

} // namespace multimax::joyce
