// What the compiler refuses, so that no input exhausts the host. docs/limits.md lists these.
#pragma once

#include <cstddef>
#include <cstdint>

namespace multimax::joyce::limits {

inline constexpr std::size_t sourceBytes = 4 << 20; // a used file counts each time it is used
inline constexpr std::size_t nameLength = 255;
inline constexpr int nesting = 256; // bounds every recursion in the compiler
inline constexpr int useDepth = 32;
inline constexpr int errors = 20;

// Small enough that an agent's whole record, in bytes, fits an NS32000 displacement.
inline constexpr std::int64_t typeWords = 1 << 24;
inline constexpr std::int64_t variableWords = 1 << 24; // of one agent, with its parameters
inline constexpr std::int64_t stackWords = 1 << 25;
inline constexpr std::size_t codeWords = 1 << 22;

} // namespace multimax::joyce::limits
