// Physical addresses. Shared memory starts at 0.
#pragma once

#include "emulator/ns32000/bus.hpp"

namespace multimax::hardware::address_map {

struct Range {
    ns32000::PhysicalAddress start;
    std::uint32_t bytes;

    constexpr bool contains(ns32000::PhysicalAddress address) const {
        return address - start < bytes;
    }
};

// On each processor card.
inline constexpr Range localRam{0xFFF90000, 0x10000};
inline constexpr Range rom{0xFFFA0000, 0x10000};
inline constexpr Range cardStatus{0xFFFFFF54, 4};

// On the System Control Card.
inline constexpr Range controlMemory{0xFFFC0000, 0x8000};
inline constexpr ns32000::PhysicalAddress consoleRequest = 0xFFFC0000;
inline constexpr ns32000::PhysicalAddress consoleCharacter = 0xFFFC0001;
inline constexpr Range microsecondCounter{0xFFFD0200, 4};

} // namespace multimax::hardware::address_map
