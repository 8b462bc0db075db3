// Reading P-code: how long each operation is, and what it does to the expression stack.
#pragma once

#include "compiler/joyce/operations.hpp"

#include <algorithm>
#include <span>
#include <string_view>
#include <vector>

namespace multimax::joyce {

struct OperationInfo {
    std::string_view name;
    std::string_view operands; // their names, with spaces between

    // The code and the fixed operands, in words.
    constexpr std::size_t length() const {
        return operands.empty() ? 1 : 2 + std::ranges::count(operands, ' ');
    }
};

inline constexpr OperationInfo operations[] = {
#define JOYCE_INFO(enumerator, name, operands) {#name, operands},
    JOYCE_OPERATIONS(JOYCE_INFO)
#undef JOYCE_INFO
};

struct StackEffect {
    std::int64_t popped = 0; // in words
    std::int64_t pushed = 0;
};

// A view of the operation at a byte address in the code.
class Instruction {
public:
    Instruction(std::span<const std::int32_t> code, std::uint32_t address)
        : code_(code), address_(address) {}

    std::uint32_t address() const { return address_; }
    Operation operation() const { return static_cast<Operation>(word(0) / wordBytes); }
    const OperationInfo& info() const { return operations[word(0) / wordBytes]; }
    std::int32_t operand(std::size_t index) const { return word(1 + index); }

    // Whether the code is an operation's, and its operands all lie in the code. The other
    // functions take this for granted.
    bool isWhole() const;

    // The words after the fixed operands, for operations that have a `given`.
    std::span<const std::int32_t> inlineWords() const;
    std::uint32_t nextAddress() const;

    bool hasTarget() const { return info().operands.ends_with("distance"); }
    std::int64_t target() const { return std::int64_t{address_} + word(info().length() - 1); }

    // For `activate`, the target must be an `agent` operation.
    StackEffect effect() const;

private:
    std::int32_t word(std::size_t index) const { return code_[address_ / wordBytes + index]; }
    std::size_t inlineCount() const;

    std::span<const std::int32_t> code_;
    std::uint32_t address_;
};

} // namespace multimax::joyce
