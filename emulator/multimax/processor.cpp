#include "emulator/multimax/processor.hpp"

#include "emulator/multimax/backplane.hpp"
#include "emulator/multimax/memory/cache_controller.hpp"

namespace multimax::hardware {

Processor::Processor(Backplane& backplane, unsigned index)
    : ProcessorState{Cache(backplane.settings),
                     {},
                     WriteBuffer(backplane.settings.writeBuffer),
                     {}},
      number(index), backplane_(backplane), controller_(makeCacheController(backplane, *this)),
      cpu(*controller_, backplane.memory.hitTable(), backplane.settings.timing(),
          backplane.settings.tlbEntries,
          backplane.options.exact ? nullptr : &backplane.memory.decoded, index, this) {
    // An NS32332 starts at address 0, where the card is taken to overlay its ROM.
    cpu.registers.r[ns32000::Pc] = address_map::rom.start;
    const std::uint64_t seed = backplane.options.seed;
    std::seed_seq sequence{static_cast<unsigned>(seed), static_cast<unsigned>(seed >> 32), index};
    random.seed(sequence);
}

void Processor::restore(const Snapshot& snapshot) {
    const CpuSet self = CpuSet{1} << number;
    for (const std::uint32_t line : cache.lines())
        if (line != Cache::noLine)
            backplane_.memory.removeHolders(line, self);
    static_cast<ProcessorState&>(*this) = snapshot.state;
    cpu.restore(snapshot.cpu);
    for (const std::uint32_t line : cache.lines())
        if (line != Cache::noLine)
            backplane_.memory.addHolders(line, self);
}

bool Processor::watches(ns32000::VirtualAddress address) const {
    return backplane_.observers.watch(address);
}

ns32000::Trap Processor::stepWatched(std::uint64_t times) {
    return backplane_.observers.step(*this, times);
}

} // namespace multimax::hardware
