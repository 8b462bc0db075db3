#pragma once

#include "emulator/multimax/time_base.hpp"
#include "emulator/multimax/zeroed_array.hpp"
#include "emulator/ns32000/decode_cache.hpp"

namespace multimax::hardware {

// The contents of the memory cards, with what the emulator keeps about them to be quick.
struct SharedMemory {
    explicit SharedMemory(const Settings& settings)
        : bytes(std::size_t{settings.memoryMbytes} << 20),
          sharers(bytes.size() / settings.lineBytes), decoded(bytes.size()) {}

    bool contains(PhysicalAddress address) const { return address < bytes.size(); }

    ZeroedArray<std::uint8_t> bytes;
    ZeroedArray<std::uint64_t> sharers; // for each line, a bit for each cache that holds it
    ns32000::DecodeCache decoded;
};

} // namespace multimax::hardware
