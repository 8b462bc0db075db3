#include "emulator/multimax/settings.hpp"

namespace multimax::hardware {

ns32000::Timing Settings::timing() const {
    ns32000::Timing result = clocks;
    if (floatUnit == Ns32081)
        return result;
    ns32000::FloatTiming& fpu = result.fpu;
    fpu.move = fpu.widen = fpu.loadStatus = fpu.storeStatus = acceleratorMove;
    fpu.negate = fpu.add = fpu.compare = acceleratorAdd;
    fpu.multiplyFloat = fpu.multiplyLong = acceleratorMultiply;
    fpu.divideFloat = fpu.divideLong = acceleratorDivide;
    fpu.fromInteger = acceleratorFloat;
    fpu.toInteger = acceleratorRound;
    fpu.registerInputs = fpu.registerToInteger = 0;
    fpu.transferBytes = 4;
    return result;
}

std::vector<Setting> describe(Settings& s) {
    using enum Origin;
    using Whole = Setting::Whole;
    using Real = Setting::Real;
    return {
        {"machine.cpus", Whole{&s.cpus, 1, mostCpus}, "CPUs", Sourced, "processors in the machine"},
        {"machine.cpus_per_card", Whole{&s.cpusPerCard, 1, 4}, "CPUs", Sourced,
         "processors that share a card's local RAM and slot number"},
        {"cpu.mhz", Real{&s.megahertz, 1, 1000}, "MHz", Assumed, "processor clock (recalled)"},
        {"cpu.transfer_clocks", Whole{&s.clocks.transfer, 0, 100}, "clocks", Sourced,
         "moving an operand that lies in one aligned word (NS32032 figure)"},
        {"cpu.further_transfer_clocks", Whole{&s.clocks.furtherTransfer, 0, 100}, "clocks", Sourced,
         "each other word of a long or misaligned operand (NS32032 figure)"},
        {"cpu.refill_clocks", Whole{&s.clocks.refill, 0, 100}, "clocks", Fitted,
         "from a jump to the first word of code (recalled as 5 to 10)"},
        {"cpu.burst_clocks", Whole{&s.clocks.burst, 0, 100}, "clocks", Assumed,
         "each other word of the first instruction after a jump (recalled)"},
        {"cpu.local_wait_clocks", Whole{&s.localWaitClocks, 0, 100}, "clocks", Assumed,
         "wait states of a card's ROM, local RAM and status register"},
        {"mmu.tlb_entries", Whole{&s.tlbEntries, 4, 1024}, "pages", Assumed,
         "translations that the MMU keeps (recalled)"},
        {"fpu.unit", Setting::Choice{&s.floatUnit, {"accelerator", "ns32081"}}, "", Assumed,
         "floating-point unit: the accelerator timed below, or the NS32081's published counts"},
        {"fpu.move_clocks", Whole{&s.acceleratorMove, 0, 10000}, "clocks", Fitted,
         "accelerator: move"},
        {"fpu.add_clocks", Whole{&s.acceleratorAdd, 0, 10000}, "clocks", Fitted,
         "accelerator: add, subtract, negate, compare"},
        {"fpu.multiply_clocks", Whole{&s.acceleratorMultiply, 0, 10000}, "clocks", Fitted,
         "accelerator: multiply"},
        {"fpu.divide_clocks", Whole{&s.acceleratorDivide, 0, 10000}, "clocks", Fitted,
         "accelerator: divide"},
        {"fpu.float_clocks", Whole{&s.acceleratorFloat, 0, 10000}, "clocks", Fitted,
         "accelerator: from an integer"},
        {"fpu.round_clocks", Whole{&s.acceleratorRound, 0, 10000}, "clocks", Fitted,
         "accelerator: to an integer"},
        {"cache.kbytes", Whole{&s.cacheKbytes, 0, 4096, true}, "KB", Sourced,
         "each CPU's write-through cache; 0 for none"},
        {"cache.line_bytes", Whole{&s.lineBytes, 4, 256, true}, "bytes", Assumed,
         "what a miss fetches and a write invalidates (inferred)"},
        {"cache.write_allocate", Setting::Switch{&s.writeAllocate}, "", Assumed,
         "whether a write to an absent line fetches it"},
        {"cache.write_buffer", Whole{&s.writeBuffer, 0, 16}, "writes", Assumed,
         "writes that a CPU can post without waiting (recalled; depth unknown)"},
        {"cache.miss_logic_ns", Real{&s.missLogicNs, 0, 100000}, "ns", Assumed,
         "the card's own share of a miss, beyond bus and memory"},
        {"bus.cycle_ns", Real{&s.busCycleNs, 1, 100000}, "ns", Sourced, "Nanobus cycle"},
        {"bus.data_bytes", Whole{&s.busDataBytes, 4, 64, true}, "bytes", Sourced,
         "width of the data bus, and the stride of interleaving"},
        {"bus.arbitration_cycles", Whole{&s.arbitrationCycles, 0, 16}, "bus cycles", Assumed,
         "from a request to its earliest grant"},
        {"memory.mbytes", Whole{&s.memoryMbytes, 1, 1024}, "MB", Sourced, "shared memory"},
        {"memory.banks", Whole{&s.banks, 1, 64, true}, "banks", Assumed,
         "ways of interleaving (inferred: four cards of two banks)"},
        {"memory.bank_cycles", Whole{&s.bankCycles, 1, 16}, "bus cycles", Assumed,
         "how long an access occupies a bank (recalled)"},
        {"control_card.access_ns", Real{&s.controlCardNs, 0, 100000}, "ns", Sourced,
         "reading the microsecond counter; used for all of the control card"},
    };
}

} // namespace multimax::hardware
