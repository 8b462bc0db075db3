// Fetching, and entry to trap handlers.
#include "emulator/ns32000/cpu.hpp"

#include "emulator/ns32000/execute/handlers.hpp"

#include <algorithm>

namespace multimax::ns32000 {
namespace {

void undefined(Cpu& cpu, const Prepared& /*instruction*/) {
    cpu.raise(Trap::Undefined);
}

Handler handlerFor(const Instruction& instruction) {
    const Operation operation = instruction.opcode->operation;
    return operation < Operation::Mul     ? integerHandler(instruction)
           : operation < Operation::Tbit  ? extendedIntegerHandler(instruction)
           : operation < Operation::Movm  ? bitHandler(instruction)
           : operation < Operation::Bcond ? stringHandler(instruction)
           : operation < Operation::Lpr   ? controlHandler(instruction)
           : operation < Operation::Movf  ? systemHandler(instruction)
                                          : floatHandler(instruction);
}

} // namespace

Cpu::Cpu(Bus& bus, const HitTable& hitTable, const Timing& clockCounts, unsigned tlbEntries,
         DecodeCache* decodeCache)
    : timing(clockCounts), bus_(&bus), hitTable_(hitTable),
      decodeCache_(decodeCache), mmu_{.tlb = Tlb(tlbEntries)} {}

const Prepared& Cpu::fetchSlowly() {
    const VirtualAddress pc = registers.r[Pc];
    const bool user = registers.test(psr::user);
    const Translation where = translate(pc, false, user);
    DecodeCache::Page* page = nullptr;
    if (decodeCache_ != nullptr && where.cycle == Cycle::Cached)
        page = decodeCache_->page(where.address);
    if (page != nullptr) {
        codePage_ = {pc & ~pageOffsetMask, where.address - pc};
        decodedPage_ = page;
        if (const Prepared* known = page->find(pc & pageOffsetMask)) {
            chargeFetch(where.address, known->length, where.cycle);
            return *known;
        }
    }

    const std::span<const std::uint8_t> code = bus_->code(where.address);
    DecodeStatus status = decode(code, uncached_);
    if (status == DecodeStatus::Truncated && !code.empty()) {
        // It runs on into the next page, which may lie anywhere, so it is never kept.
        page = nullptr;
        const auto firstPart = static_cast<unsigned>(code.size());
        const Translation next = translate(pc + firstPart, false, user);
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

    if (status != DecodeStatus::Ok) {
        uncached_.handler = undefined;
        uncached_.clocks = 0;
        return uncached_;
    }
    uncached_.handler = handlerFor(uncached_);
    uncached_.clocks = fixedClocks(uncached_, timing);
    return page != nullptr ? page->insert(pc & pageOffsetMask, uncached_) : uncached_;
}

Trap Cpu::finishTrap(std::uint32_t oldSp, std::uint16_t oldPsr) {
    Trap trap = std::exchange(trap_, Trap::None);
    if (trap == Trap::None) {
        registers.r[Pc] = nextPc_;
        trap = stringUnfinished ? Trap::None : Trap::Trace;
    } else {
        // Instructions change other registers only once nothing more can go wrong.
        setPsr(oldPsr);
        registers.r[Sp] = oldSp;
        stringUnfinished = false;
    }
    registers.set(psr::tracePending, false);
    return trap;
}

void Cpu::enterTrap(Trap trap) {
    enterHandler(static_cast<std::uint8_t>(trap), trap == Trap::Abort ? psr::interrupts : 0);
}

void Cpu::enterInterrupt(std::uint8_t vector) {
    halted = false;
    stringUnfinished = false;
    enterHandler(vector, psr::interrupts);
}

void Cpu::enterHandler(std::uint8_t vector, std::uint16_t cleared) {
    const std::uint16_t oldPsr = registers.psr;
    cleared |= psr::user | psr::userStack | psr::trace | psr::tracePending;
    setPsr(oldPsr & ~cleared);
    clock += trapEntryClocks;
    try {
        push(std::uint32_t{oldPsr} << 16 | registers.mod);
        const auto descriptor = load<std::uint32_t>(intbase + 4U * vector);
        push(registers.r[Pc]);
        jump(enterModule(static_cast<std::uint16_t>(descriptor)) + (descriptor >> 16));
        registers.r[Pc] = nextPc_;
    } catch (const Abort&) {
        halted = true;
    }
}

std::uint32_t Cpu::enterModule(std::uint16_t module) {
    const auto staticBase = load<std::uint32_t>(module);
    const auto programBase = load<std::uint32_t>(module + 8U);
    registers.mod = module;
    registers.r[Sb] = staticBase;
    return programBase;
}

void Cpu::setPsr(std::uint16_t value) {
    if (((registers.psr ^ value) & psr::user) != 0)
        forgetQuickPages();
    registers.setPsr(value);
}

void Cpu::resume(const Registers& saved) {
    setPsr(saved.psr);
    registers = saved;
    halted = false;
    stringUnfinished = false;
    queueEmpty_ = true;
    ++disturbances;
}

} // namespace multimax::ns32000
