#include "emulator/multimax/observers.hpp"

#include "emulator/multimax/processor.hpp"

#include <algorithm>

namespace multimax::hardware {

void Observers::add(Observer* observer, ns32000::VirtualAddress first,
                    std::vector<std::uint8_t> marks) {
    auto watch = std::ranges::find(watches_, observer, &Watch::observer);
    if (watch == watches_.end())
        watch = watches_.emplace(watch);
    *watch = {observer, first, std::move(marks)};
    rebuildFilter();
}

void Observers::remove(Observer* observer) {
    std::erase_if(watches_, [&](const Watch& watch) { return watch.observer == observer; });
    std::erase(ofBus_, observer);
    rebuildFilter();
}

void Observers::rebuildFilter() {
    filter_.fill(
        std::ranges::any_of(watches_, [](const Watch& watch) { return watch.marks.empty(); }));
    for (const Watch& watch : watches_)
        for (std::size_t n = 0; n < watch.marks.size(); ++n)
            if (watch.marks[n] != 0)
                filter_[(watch.first + n) % filter_.size()] = true;
}

ns32000::Trap Observers::step(Processor& processor, std::uint64_t times) {
    ns32000::Cpu& cpu = processor.cpu;
    const ns32000::VirtualAddress address = cpu.pc();
    const Clock start = cpu.clock;
    const ProcessorCounters before = processor.counters;
    const ns32000::Trap trap = cpu.step();
    Observer::Executed executed{
        .processor = processor,
        .address = address,
        .mark = 0,
        .clocks = cpu.clock - start,
        .memoryClocks = processor.counters.memoryClocks - before.memoryClocks,
        .busWaitClocks = processor.counters.busWaitClocks - before.busWaitClocks,
        .times = times};
    for (const Watch& watch : watches_) {
        const std::uint32_t offset = address - watch.first;
        executed.mark = offset < watch.marks.size() ? watch.marks[offset] : 0;
        if (executed.mark != 0 || watch.marks.empty())
            watch.observer->executed(executed);
    }
    return trap;
}

void Observers::transacted(const Observer::Transaction& transaction) {
    for (Observer* observer : ofBus_)
        observer->transacted(transaction);
}

void Observers::resuming() {
    for (const Watch& watch : watches_)
        watch.observer->resuming();
}

void Observers::paused() {
    for (const Watch& watch : watches_)
        watch.observer->paused();
}

} // namespace multimax::hardware
