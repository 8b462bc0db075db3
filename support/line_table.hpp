// Which line of which source each piece of code came from, in any language.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace multimax {

struct SourceFile {
    std::string name;
    std::string text{}; // decoded; empty for a program that was loaded in its stored form

    bool operator==(const SourceFile&) const = default;
};

struct SourceLine {
    std::uint32_t file = 0; // an index into the table's files
    std::uint32_t line = 0; // from 1

    // NOLINTNEXTLINE(modernize-use-nullptr): the check mistakes the implicit comparison with 0
    auto operator<=>(const SourceLine&) const = default;
};

struct LineSpan {
    std::uint32_t start = 0;
    std::uint32_t size = 0;
    SourceLine line;

    bool operator==(const LineSpan&) const = default;
};

struct LineTable {
    std::vector<SourceFile> files; // the main one first
    std::vector<LineSpan> spans;   // in address order, not overlapping

    bool operator==(const LineTable&) const = default;

    // Null, or none, where no line has code.
    const LineSpan* spanAt(std::uint32_t address) const;
    std::optional<SourceLine> lineAt(std::uint32_t address) const;

    // As FILE:LINE. The second gives "?" where there is no line.
    std::string placeOf(SourceLine line) const;
    std::string placeAt(std::uint32_t address) const;
};

} // namespace multimax
