#pragma once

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

    bool operator==(const Executable&) const = default;

    // Null if there is none.
    const Symbol* findSymbol(std::string_view name) const;

    // The nearest label at or below the address, as "name" or "name+0x1c"; empty if the address
    // is in no section or has no label before it.
    std::string describeAddress(std::uint32_t address) const;
};

} // namespace multimax
