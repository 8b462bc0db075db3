#include "lab/analysis/routines.hpp"

#include <algorithm>
#include <map>

namespace multimax::lab {

// As in Executable::labelAt, the last of several labels at one address names it.
Routines::Routines(const Executable& executable) {
    const std::string unnamed = "(code with no label)";
    std::map<std::uint32_t, std::string> starts{{0, unnamed}};
    for (const Symbol& symbol : executable.symbols)
        if (symbol.isAddress)
            starts[symbol.value] = symbol.name;
    for (const Section& section : executable.sections) {
        starts.emplace(section.address, unnamed);
        starts.emplace(section.address + section.size, unnamed);
    }
    for (const auto& [address, name] : starts) {
        if (!all.empty())
            all.back().last = address - 1;
        all.push_back({address, UINT32_MAX, name});
    }
}

std::uint32_t Routines::indexAt(std::uint32_t address) const {
    const auto after = std::ranges::upper_bound(all, address, {}, &Routine::address);
    return static_cast<std::uint32_t>(after - all.begin() - 1);
}

} // namespace multimax::lab
