#include "emulator/ns32000/fast/decode_cache.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace multimax::ns32000 {

namespace {

// Bounds the host memory that a guest can claim by running through all of its own.
constexpr std::size_t mostPages = 512;

std::optional<std::int32_t> branchDistance(const Instruction& instruction) {
    switch (instruction.opcode->operation) {
    case Operation::Bcond:
    case Operation::Br: return instruction.implied[0];
    case Operation::Acb: return instruction.implied[1];
    default: return std::nullopt;
    }
}

} // namespace

Decoded& DecodeCache::Page::slot(std::uint32_t offset) {
    if (slotPlusOne_[offset] == 0) {
        slots_.emplace_back().offset = static_cast<std::uint16_t>(offset);
        slotPlusOne_[offset] = static_cast<std::uint16_t>(slots_.size());
    }
    return slots_[slotPlusOne_[offset] - 1U];
}

Decoded& DecodeCache::Page::insert(std::uint32_t offset, const Decoded& instruction) {
    for (unsigned n = 0; n < instruction.length; ++n)
        isCode_.set(offset + n);
    Decoded& kept = slot(offset) = instruction;
    kept.offset = static_cast<std::uint16_t>(offset);
    kept.following = &slot(offset + instruction.length);
    if (const auto distance = branchDistance(instruction);
        distance && offset + *distance < pageBytes)
        kept.target = &slot(offset + *distance);
    byOffset_[offset] = &kept;
    return kept;
}

void DecodeCache::Page::written(std::uint32_t offset, std::uint32_t bytes) {
    for (std::uint32_t at = offset; at < offset + bytes; ++at) {
        if (!isCode_[at])
            continue;
        isCode_.reset(at);
        for (std::uint32_t back = 0; back < longestInstruction && back <= at; ++back)
            if (Decoded* stale = std::exchange(byOffset_[at - back], nullptr)) {
                stale->chainable = false;
                stale->chainedFor = 0;
            }
    }
}

void DecodeCache::Page::lost(std::uint32_t offset, std::uint32_t bytes, CpuSet cpus) {
    const std::uint32_t reach = std::min({offset, bytes, longestInstruction});
    for (std::uint32_t at = offset - reach; at < offset + bytes; ++at)
        if (Decoded* instruction = byOffset_[at]; instruction && at + instruction->length > offset)
            instruction->chainedFor &= ~cpus;
}

void DecodeCache::forgetAll() {
    for (const std::unique_ptr<Page>& page : pages_)
        if (page)
            page->written(0, pageBytes);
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
