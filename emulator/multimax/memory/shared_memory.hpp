#pragma once

#include "emulator/multimax/memory/zeroed_array.hpp"
#include "emulator/multimax/time_base.hpp"
#include "emulator/ns32000/fast/decode_cache.hpp"

#include <bit>
#include <cstring>
#include <map>
#include <utility>

namespace multimax::hardware {

// The contents of the memory cards, with what the emulator keeps about them to be quick.
class SharedMemory {
public:
    // The pages that have ever been written, by number. Images share those that they agree on.
    using Page = std::array<std::uint8_t, ns32000::pageBytes>;
    using Image = std::map<std::uint32_t, std::shared_ptr<const Page>>;

    explicit SharedMemory(const Settings& settings)
        : bytes(std::size_t{settings.memoryMbytes} << 20),
          sharers(bytes.size() / settings.lineBytes + 1), decoded(bytes.size()),
          lineShift_(std::countr_zero(settings.lineBytes)),
          changed_(bytes.size() / ns32000::pageBytes) {}

    bool contains(PhysicalAddress address) const { return address < bytes.size(); }

    ns32000::HitTable hitTable() const {
        return {sharers.data(), lineShift_, static_cast<std::uint32_t>(bytes.size()), bytes.data()};
    }

    // The CPUs whose caches hold the line of this address, which may be any.
    CpuSet holdersOf(PhysicalAddress address) const {
        return contains(address) ? sharers[address >> lineShift_] : 0;
    }
    void addHolders(std::uint32_t line, CpuSet cpus) { sharers[line] |= cpus; }
    void removeHolders(std::uint32_t line, CpuSet cpus) {
        sharers[line] &= ~cpus;
        decoded.lost(line << lineShift_, 1U << lineShift_, cpus);
    }

    // Where to write bytes that lie within one page.
    std::uint8_t* change(PhysicalAddress address, std::uint32_t count) {
        decoded.written(address, count);
        changed_[address / ns32000::pageBytes] = 1;
        return &bytes[address];
    }

    // Up to four bytes, within one aligned word.
    static std::uint32_t valueAt(const std::uint8_t* place, unsigned count) {
        std::uint32_t value = 0;
        if (count == sizeof value) [[likely]]
            std::memcpy(&value, place, sizeof value);
        else
            for (unsigned n = 0; n < count; ++n)
                value |= std::uint32_t{place[n]} << 8 * n;
        return value;
    }
    std::uint32_t get(PhysicalAddress address, unsigned count) const {
        return valueAt(&bytes[address], count);
    }
    void put(PhysicalAddress address, unsigned count, std::uint32_t value) {
        std::uint8_t* place = change(address, count);
        if (count == sizeof value) [[likely]]
            std::memcpy(place, &value, sizeof value);
        else
            for (unsigned n = 0; n < count; ++n)
                place[n] = static_cast<std::uint8_t>(value >> 8 * n);
    }

    Image save();
    void restore(const Image& image);

    ZeroedArray<std::uint8_t> bytes;
    ZeroedArray<CpuSet> sharers; // for each line, a bit for each cache that holds it
    ns32000::DecodeCache decoded;

private:
    unsigned lineShift_;
    Image saved_;
    std::vector<std::uint8_t> changed_; // since then, by page
};

} // namespace multimax::hardware
