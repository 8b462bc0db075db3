#include "support/executable.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace multimax {

const Symbol* Executable::findSymbol(std::string_view name) const {
    const auto found = std::ranges::find(symbols, name, &Symbol::name);
    return found == symbols.end() ? nullptr : &*found;
}

const Section* Executable::sectionAt(std::uint32_t address) const {
    const auto section = std::ranges::find_if(sections, [&](const Section& candidate) {
        return address - candidate.address < candidate.size;
    });
    return section != sections.end() ? &*section : nullptr;
}

const Symbol* Executable::labelAt(std::uint32_t address) const {
    const Section* section = sectionAt(address);
    if (section == nullptr)
        return nullptr;
    // Of several labels at one address, the last defined is the one that heads what follows.
    const Symbol* nearest = nullptr;
    for (const Symbol& symbol : symbols)
        if (symbol.isAddress && symbol.value <= address &&
            symbol.value >= (nearest != nullptr ? nearest->value : section->address))
            nearest = &symbol;
    return nearest;
}

std::string Executable::describeAddress(std::uint32_t address) const {
    const Symbol* nearest = labelAt(address);
    if (nearest == nullptr)
        return "";
    return nearest->value == address
               ? nearest->name
               : fmt::format("{}+{:#x}", nearest->name, address - nearest->value);
}

} // namespace multimax
