#include "emulator/ns32000/decode_cache.hpp"

namespace multimax::ns32000 {

// Bounds the host memory that a guest can claim by running through all of its own.
constexpr std::size_t mostPages = 1024;

const Prepared& DecodeCache::Page::insert(std::uint32_t offset, const Prepared& instruction) {
    if (storagePlusOne_[offset] == 0) {
        storage_.emplace_back();
        storagePlusOne_[offset] = static_cast<std::uint16_t>(storage_.size());
    }
    for (unsigned n = 0; n < instruction.length; ++n)
        isCode_.set(offset + n);
    byOffset_[offset] = &(storage_[storagePlusOne_[offset] - 1U] = instruction);
    return *byOffset_[offset];
}

void DecodeCache::Page::written(std::uint32_t offset, std::uint32_t bytes) {
    for (std::uint32_t at = offset; at < offset + bytes; ++at) {
        if (!isCode_[at])
            continue;
        isCode_.reset(at);
        for (std::uint32_t back = 0; back < longestInstruction && back <= at; ++back)
            byOffset_[at - back] = nullptr;
    }
}

DecodeCache::Page* DecodeCache::page(PhysicalAddress address) {
    if (address >> pageShift >= pages_.size())
        return nullptr;
    std::unique_ptr<Page>& page = pages_[address >> pageShift];
    if (!page && pagesInUse_ < mostPages) {
        page = std::make_unique<Page>();
        ++pagesInUse_;
    }
    return page.get();
}

} // namespace multimax::ns32000
