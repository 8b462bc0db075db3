// Fetching an instruction word by word, decoding it, and charging its fixed clocks.
#include "emulator/ns32000/cpu.hpp"

#include <algorithm>

namespace multimax::ns32000 {
namespace {

void undefined(Core& cpu, const Decoded& /*instruction*/) {
    cpu.raise(Trap::Undefined);
}

// The aligned words that a fetch reads. In straight code the queue has the first already, unless
// the instruction begins it.
struct Words {
    Words(std::uint64_t address, unsigned bytes, bool queueEmpty) // wide, so that it cannot wrap
        : first(static_cast<std::uint32_t>((address + (queueEmpty ? 0 : 3)) / 4)),
          count(static_cast<std::uint32_t>((address + bytes - 1) / 4 + 1 - first)),
          waitedFor(queueEmpty ? count - 1 : 0) {}

    std::uint32_t first;
    std::uint32_t count;
    std::uint32_t waitedFor; // beyond the one that the refill covers
};

} // namespace

// The queue fills while instructions execute, so in straight code only a miss costs time. After a
// jump the CPU also waits for each word of the first instruction.
void Cpu::chargeFetch(PhysicalAddress address, unsigned bytes, Cycle cycle) {
    const Words words(address, bytes, std::exchange(queueEmpty_, false));
    clock += words.waitedFor * timing_.burst;
    for (std::uint32_t n = 0; n < words.count; ++n)
        readWord({(words.first + n) * 4, cycle}, 4);
}

void Cpu::precomputeFetch(Decoded& instruction, PhysicalAddress address) const {
    for (const bool queueEmpty : {false, true}) {
        const Words words(address, instruction.length, queueEmpty);
        instruction.costs[queueEmpty] = {instruction.clocks + words.waitedFor * timing_.burst,
                                         static_cast<std::uint16_t>(words.count), 1};
    }
    // One longer than a line could span three. It is given a line that no table holds.
    const bool fits = instruction.length <= 1U << hitTable_.lineShift;
    instruction.firstLine = hitTable_.lineOf(address);
    instruction.lastLine =
        fits ? hitTable_.lineOf(address + instruction.length - 1) : hitTable_.unheldLine();
}

Decoded& Cpu::fetchThroughBus() {
    const VirtualAddress pc = registers.r[Pc];
    const Translation where = translate(pc, false, registers.test(psr::user));
    DecodeCache::Page* page = nullptr;
    Decoded* known = nullptr;
    if (decodeCache_ == nullptr) {
        known = memo_.find(where.address, bus_->code(where.address).data());
    } else if (where.cycle == Cycle::Cached &&
               (page = decodeCache_->page(where.address)) != nullptr) {
        codePage_ = pc & ~pageOffsetMask;
        decodedPage_ = page;
        known = page->find(pc & pageOffsetMask);
    }
    if (known == nullptr)
        return decodeAfresh(where, page);
    chargeFetch(where.address, known->length, where.cycle);
    clock += known->clocks;
    return *known;
}

Decoded& Cpu::decodeAfresh(Translation where, DecodeCache::Page* page) {
    const std::span<const std::uint8_t> code = bus_->code(where.address);
    DecodeStatus status = decode(code, uncached_);
    const bool crossesPages = status == DecodeStatus::Truncated && !code.empty();
    if (crossesPages) {
        const auto firstPart = static_cast<unsigned>(code.size());
        const Translation next =
            translate(registers.r[Pc] + firstPart, false, registers.test(psr::user));
        const std::span<const std::uint8_t> rest = bus_->code(next.address);
        std::array<std::uint8_t, longestInstruction> joined{};
        const std::size_t more = std::min(rest.size(), joined.size() - firstPart);
        std::copy_n(rest.begin(), more, std::ranges::copy(code, joined.begin()).out);
        status = decode(std::span(joined).first(firstPart + more), uncached_);
        chargeFetch(where.address, firstPart, where.cycle);
        if (uncached_.length > firstPart)
            chargeFetch(next.address, uncached_.length - firstPart, next.cycle);
    } else {
        chargeFetch(where.address, std::max<unsigned>(uncached_.length, 1), where.cycle);
    }

    const bool defined = status == DecodeStatus::Ok;
    uncached_.handler = defined ? handlerFor(uncached_) : Handler(undefined);
    uncached_.clocks = defined ? fixedClocks(uncached_, timing_) : 0;
    clock += uncached_.clocks;
    // The next page may lie anywhere, so an instruction that runs on into it is never kept.
    if (!defined || crossesPages)
        return uncached_;
    precomputeFetch(uncached_, where.address);
    if (decodeCache_ == nullptr)
        memo_.insert(where.address, code, uncached_);
    if (page == nullptr)
        return uncached_;
    Decoded& kept = page->insert(where.address & pageOffsetMask, uncached_);
    kept.chainable = !changesMode(kept);
    return kept;
}

} // namespace multimax::ns32000
