#pragma once

#include "emulator/multimax/time_base.hpp"
#include "emulator/multimax/zeroed_array.hpp"
#include "emulator/ns32000/decode_cache.hpp"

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
          sharers(bytes.size() / settings.lineBytes), decoded(bytes.size()),
          changed_(bytes.size() / ns32000::pageBytes) {}

    bool contains(PhysicalAddress address) const { return address < bytes.size(); }

    // Where to write bytes that lie within one page.
    std::uint8_t* change(PhysicalAddress address, std::uint32_t count) {
        decoded.written(address, count);
        changed_[address / ns32000::pageBytes] = 1;
        return &bytes[address];
    }

    Image save();
    void restore(const Image& image);

    ZeroedArray<std::uint8_t> bytes;
    ZeroedArray<std::uint64_t> sharers; // for each line, a bit for each cache that holds it
    ns32000::DecodeCache decoded;

private:
    Image saved_;
    std::vector<std::uint8_t> changed_; // since then, by page
};

} // namespace multimax::hardware
