// The numbers that guest programs know. They are 4.2BSD's unless marked as ours.
#pragma once

#include <cstdint>

namespace multimax::umax {

enum class Call : std::uint32_t {
    Indirect = 0,
    Exit = 1,
    Fork = 2,
    Read = 3,
    Write = 4,
    Open = 5,
    Close = 6,
    Creat = 8,
    Break = 17,
    Getpid = 20,
    Kill = 37,
    Wait = 84,
    Sigvec = 108,
    Sigstack = 112,
    Gettimeofday = 116,
    Sigreturn = 139,
    MapCounter = 151,    // Multimax only
    Share = 152,         // UMAX had it, but the number is ours
    FormatInteger = 160, // these three stand in for the C library, and are ours
    FormatReal = 161,
    ParseReal = 162,
};

enum class Error : std::uint8_t {
    NoEntry = 2,
    NoProcess = 3,
    Interrupted = 4,
    InputOutput = 5,
    BadDescriptor = 9,
    NoChildren = 10,
    TryAgain = 11,
    NoMemory = 12,
    AccessDenied = 13,
    BadAddress = 14,
    Exists = 17,
    IsDirectory = 21,
    Invalid = 22,
    TooManyFiles = 24,
    NoSpace = 28,
    BrokenPipe = 32,
    Range = 34,
    NameTooLong = 63,
};

// Thrown inside a system call to make it fail.
struct CallFailure {
    Error error;
};

namespace signals {
inline constexpr unsigned illegal = 4, trap = 5, arithmetic = 8, kill = 9, segmentation = 11;
inline constexpr unsigned badCall = 12, count = 32;
inline constexpr std::uint32_t defaultAction = 0, ignore = 1;

constexpr std::uint32_t bit(unsigned signal) {
    return 1U << (signal - 1);
}
} // namespace signals

// The code that SIGFPE's handler receives. The last two are ours.
enum class ArithmeticCode : std::uint8_t {
    IntegerOverflow = 1,
    IntegerDivide = 2,
    FloatOverflow = 3,
    FloatDivide = 4,
    FloatUnderflow = 5,
    FloatInvalid = 11,
    FloatInexact = 12,
};

namespace open_flags {
inline constexpr std::uint32_t accessMode = 3, readOnly = 0, writeOnly = 1, readWrite = 2;
inline constexpr std::uint32_t append = 010, create = 01000, truncate = 02000, exclusive = 04000;
} // namespace open_flags

// A process's addresses. Page 0 is never mapped.
namespace layout {
inline constexpr std::uint32_t stackTop = 0xFFFFF000;
inline constexpr std::uint32_t stackLimit = stackTop - (8U << 20);
inline constexpr std::uint32_t counterPage = stackLimit - 0x10000;
inline constexpr std::uint32_t breakLimit = 0x80000000;
inline constexpr std::uint32_t signalReturn = 0xFFFFFFF0; // a handler returns by jumping here
} // namespace layout

} // namespace multimax::umax
