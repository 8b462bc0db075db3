#include "compiler/joyce/instruction.hpp"

namespace multimax::joyce {

bool Instruction::isWhole() const {
    if (word(0) < 0 || word(0) % wordBytes != 0 || word(0) / wordBytes >= std::ssize(operations))
        return false;
    const std::size_t left = code_.size() - address_ / wordBytes;
    return info().length() <= left && inlineCount() <= left - info().length();
}

std::size_t Instruction::inlineCount() const {
    return info().operands.ends_with("given") ? static_cast<std::uint32_t>(operand(1)) : 0;
}

std::span<const std::int32_t> Instruction::inlineWords() const {
    return code_.subspan(address_ / wordBytes + info().length(), inlineCount());
}

std::uint32_t Instruction::nextAddress() const {
    return address_ + static_cast<std::uint32_t>(info().length() + inlineCount()) * wordBytes;
}

StackEffect Instruction::effect() const {
    const auto words = [&](std::size_t index) { return std::int64_t{operand(index)}; };
    using enum Operation;
    // clang-format off
    switch (operation()) {
    case Agent: case End: case Jump: case PollAgain:
        return {0, 0};
    case Constant: case Address: case Variable:
        return {0, 1};
    case ConstantReal: case VariableReal:
        return {0, 2};
    case ConstantStructured:
        return {0, words(0)};
    case Field: case Value: case Minus: case Not: case Range:
        return {1, 1};
    case ValueReal: case ToReal:
        return {1, 2};
    case ValueStructured:
        return {1, words(0)};
    case Assign:
        return {2, 0};
    case AssignReal:
        return {3, 0};
    case AssignStructured:
        return {1 + words(0), 0};
    case Index: case ToInteger:
    case Equal: case NotEqual: case Less: case NotGreater: case Greater: case NotLess:
    case Add: case Subtract: case Multiply: case Divide: case Modulo: case And: case Or:
        return {2, 1};
    case EqualReal: case NotEqualReal: case LessReal: case NotGreaterReal: case GreaterReal:
    case NotLessReal:
        return {4, 1};
    case EqualStructured: case NotEqualStructured: case LessStructured: case NotGreaterStructured:
    case GreaterStructured: case NotLessStructured: case EqualMixed:
        return {2 * words(0), 1};
    case MinusReal:
        return {2, 2};
    case AddReal: case SubtractReal: case MultiplyReal: case DivideReal:
        return {4, 2};
    case JumpFalse: case Channel:
        return {1, 0};
    case Activate:
        return {Instruction(code_, static_cast<std::uint32_t>(target())).operand(0), 0};
    case Output:
        return {1 + words(1), 0};
    case Input:
        return {words(1) > 0 ? 2 : 1, 0};
    case PollOutput:
        return {2 + words(1), 0};
    case PollInput:
        return {words(1) > 0 ? 3 : 2, 0};
    }
    // clang-format on
    return {};
}

} // namespace multimax::joyce
