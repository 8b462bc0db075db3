#pragma once

#include "emulator/ns32000/bus.hpp"
#include "emulator/ns32000/prepared.hpp"

#include <cstring>
#include <vector>

namespace multimax::ns32000 {

// What the decoder made of some bytes, for a CPU with no decode cache. The bytes are compared each
// time, so unlike the cache it needs to hear of no write and cannot give a stale answer.
class DecodeMemo {
public:
    explicit DecodeMemo(bool wanted) : entries_(wanted ? size : 0) {}

    Prepared* find(PhysicalAddress address, std::span<const std::uint8_t> code) {
        Entry& entry = entries_[address / 2 % size];
        return code.size() >= sizeof(Bytes) && entry.bytes == leading(code) &&
                       entry.instruction.handler != nullptr
                   ? &entry.instruction
                   : nullptr;
    }

    void insert(PhysicalAddress address, std::span<const std::uint8_t> code,
                const Prepared& instruction) {
        if (code.size() >= sizeof(Bytes) && instruction.length <= sizeof(Bytes))
            entries_[address / 2 % size] = {leading(code), instruction};
    }

private:
    static constexpr std::size_t size = 2048;

    struct Bytes {
        std::uint64_t low = 0;
        std::uint64_t high = 0;

        bool operator==(const Bytes&) const = default;
    };
    struct Entry {
        Bytes bytes;
        Prepared instruction;
    };

    static Bytes leading(std::span<const std::uint8_t> code) {
        Bytes bytes;
        std::memcpy(&bytes.low, code.data(), sizeof bytes.low);
        std::memcpy(&bytes.high, code.data() + sizeof bytes.low, sizeof bytes.high);
        return bytes;
    }

    std::vector<Entry> entries_;
};

} // namespace multimax::ns32000
