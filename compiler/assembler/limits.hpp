// Bounds on time, memory and stack depth, far above real use. docs/limits.md states them.
#pragma once

#include <cstddef>
#include <cstdint>

namespace multimax::assembler::limits {

inline constexpr std::size_t fileBytes = std::size_t{32} << 20;
inline constexpr std::size_t statementBytes = std::size_t{1} << 20;

// Of a whole run, each repetition and macro call counted anew.
inline constexpr std::size_t statements = 1'000'000;
inline constexpr std::size_t expandedBytes = std::size_t{64} << 20;
inline constexpr std::size_t symbols = 500'000;
inline constexpr std::size_t deferredTerms = 2'000'000;

inline constexpr std::size_t includeDepth = 32;
inline constexpr std::size_t expansionDepth = 256;
inline constexpr std::size_t conditionalDepth = 256;
inline constexpr std::size_t macroParameters = 64;
inline constexpr std::size_t expressionDepth = 100;
inline constexpr std::size_t expressionTerms = 10'000;
inline constexpr std::size_t nameBytes = 255;

inline constexpr std::int64_t sectionBytes = std::int64_t{16} << 20;
inline constexpr std::int64_t bssBytes = std::int64_t{1} << 30;
inline constexpr std::int64_t alignment = 65536;

inline constexpr std::size_t errors = 20;
inline constexpr std::size_t suggestionCandidates = 10'000;

} // namespace multimax::assembler::limits
