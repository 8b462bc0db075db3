#pragma once

#include "emulator/ns32000/bus.hpp"
#include "emulator/ns32000/decoded.hpp"

#include <bitset>
#include <deque>
#include <memory>
#include <vector>

namespace multimax::ns32000 {

// Instructions by physical address, decoded once for all the CPUs of a machine. It saves host
// time only: fetches are timed as if it were not there.
class DecodeCache {
public:
    class Page {
    public:
        Decoded* find(std::uint32_t offset) const { return byOffset_[offset]; }
        Decoded& insert(std::uint32_t offset, const Decoded& instruction);
        void written(std::uint32_t offset, std::uint32_t bytes);
        void lost(std::uint32_t offset, std::uint32_t bytes, CpuSet cpus);

    private:
        Decoded& slot(std::uint32_t offset);

        std::array<Decoded*, pageBytes> byOffset_{};
        std::bitset<pageBytes> isCode_;
        // Reused but never freed, since an instruction may overwrite its own page.
        std::deque<Decoded> slots_;
        std::array<std::uint16_t, pageBytes + 1> slotPlusOne_{};
    };

    explicit DecodeCache(std::size_t memoryBytes) : pages_(memoryBytes >> pageShift) {}

    // Null beyond memory, and for new pages once the cache is full.
    Page* page(PhysicalAddress address);

    bool hasPage(PhysicalAddress address) const { return pages_[address >> pageShift] != nullptr; }

    // Must hear of every write to memory. The bytes lie within one page.
    void written(PhysicalAddress address, std::uint32_t bytes) {
        if (Page* page = pages_[address >> pageShift].get())
            page->written(address & pageOffsetMask, bytes);
    }

    // Must hear of every line that leaves these CPUs' caches, to unchain its instructions.
    void lost(PhysicalAddress line, std::uint32_t bytes, CpuSet cpus) {
        if (Page* page = pages_[line >> pageShift].get())
            page->lost(line & pageOffsetMask, bytes, cpus);
    }

    void forgetAll();

private:
    std::vector<std::unique_ptr<Page>> pages_;
    std::size_t pagesInUse_ = 0;
};

} // namespace multimax::ns32000
