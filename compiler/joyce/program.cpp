#include "compiler/joyce/program.hpp"

#include <algorithm>

namespace multimax::joyce {
namespace {

// The last entry that starts at or before the address. Each table has one at address 0.
template <class Entry>
const Entry& covering(const std::vector<Entry>& table, std::uint32_t address) {
    return *std::prev(std::ranges::upper_bound(table, address, {}, &Entry::address));
}

} // namespace

const LineEntry& Program::lineAt(std::uint32_t address) const {
    return covering(lines, address);
}

const AgentInfo& Program::agentAt(std::uint32_t address) const {
    return covering(agents, address);
}

const PortUse* Program::portAt(std::uint32_t address) const {
    const auto port = std::ranges::lower_bound(ports, address, {}, &PortUse::address);
    return port != ports.end() && port->address == address ? &*port : nullptr;
}

} // namespace multimax::joyce
