#pragma once

#include "support/line_table.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace multimax {

enum class SectionKind : std::uint8_t { Text, Data, Bss };

struct Section {
    SectionKind kind = SectionKind::Text;
    std::uint32_t address = 0;
    std::uint32_t size = 0;
    std::vector<std::uint8_t> bytes; // `size` of them; none for Bss

    bool operator==(const Section&) const = default;
};

struct Symbol {
    std::string name;
    std::uint32_t value = 0;
    bool isAddress = true; // a label, not a constant
    std::int32_t upperHalf =
        0; // of the assembler's 64 bits, for the monitor; a file does not keep it

    bool operator==(const Symbol& other) const {
        return name == other.name && value == other.value && isAddress == other.isAddress;
    }
};

// An NS32000 program as the assembler makes it and the loader takes it.
struct Executable {
    std::vector<Section> sections; // in address order, not overlapping
    std::vector<Symbol> symbols;
    std::uint32_t entry = 0;
    LineTable lines{}; // of its instructions; may be empty

    bool operator==(const Executable&) const = default;

    // Null if there is none.
    const Symbol* findSymbol(std::string_view name) const;

    // These give null where there is none. The label is the nearest one at or below the address,
    // in its section.
    const Section* sectionAt(std::uint32_t address) const;
    const Symbol* labelAt(std::uint32_t address) const;

    // By that label, as "name" or "name+0x1c"; empty if there is none.
    std::string describeAddress(std::uint32_t address) const;
};

} // namespace multimax
