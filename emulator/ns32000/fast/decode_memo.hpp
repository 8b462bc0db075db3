#pragma once

#include "emulator/ns32000/bus.hpp"
#include "emulator/ns32000/decoded.hpp"

#include <cstring>
#include <vector>

namespace multimax::ns32000 {

// What the decoder made of some bytes, for a CPU with no decode cache. The bytes are compared each
// time, so unlike the cache it needs to hear of no write and cannot give a stale answer.
class DecodeMemo {
public:
    explicit DecodeMemo(bool wanted) : entries_(wanted ? size : 0) {}

    // In both, `code` runs from the address to the end of its page.
    Decoded* find(PhysicalAddress address, const std::uint8_t* code) {
        Entry& entry = entries_[address / 2 % size];
        const bool same =
            entry.address == address && std::memcmp(entry.bytes.data(), code, compared) == 0;
        return same ? &entry.instruction : nullptr;
    }

    void insert(PhysicalAddress address, std::span<const std::uint8_t> code,
                const Decoded& instruction) {
        if (code.size() < compared || instruction.length > compared)
            return;
        Entry& entry = entries_[address / 2 % size] = {address, {}, instruction};
        std::memcpy(entry.bytes.data(), code.data(), compared);
    }

private:
    static constexpr std::size_t size = 2048;
    static constexpr std::size_t compared = 16;

    struct Entry {
        std::uint64_t address = UINT64_MAX;
        std::array<std::uint8_t, compared> bytes{};
        Decoded instruction;
    };

    std::vector<Entry> entries_;
};

} // namespace multimax::ns32000
