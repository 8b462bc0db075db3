#pragma once

#include "lab/joyce_image.hpp"
#include "umax_shim/address_space.hpp"

namespace multimax::lab {

// Reads the kernel's shared variables and records by the names that its source gives them.
class KernelMemory {
public:
    KernelMemory(const hardware::Machine& machine, const umax::AddressSpace& space,
                 const JoyceImage& image)
        : machine_(machine), space_(space) {
        for (const Symbol& symbol : image.executable.symbols)
            symbols_.emplace(symbol.name, symbol.value);
    }

    std::uint32_t symbol(std::string_view name) const { return symbols_.at(name); }

    // Zero where nothing is mapped.
    std::uint32_t word(std::uint32_t address) const {
        const std::optional<ns32000::PhysicalAddress> physical = space_.translate(address & ~3U);
        return physical ? machine_.peek(*physical) : 0;
    }
    std::uint32_t variable(std::string_view name) const { return word(symbol(name)); }
    std::uint32_t field(std::uint32_t record, std::string_view name) const {
        return word(record + symbol(name));
    }

private:
    const hardware::Machine& machine_;
    const umax::AddressSpace& space_;
    std::map<std::string_view, std::uint32_t> symbols_;
};

} // namespace multimax::lab
