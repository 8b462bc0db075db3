#include "lab/monitor/history.hpp"

namespace multimax::lab {
namespace {

constexpr std::size_t mapNodeBytes = 64;

// What the control card's memory and the shim's tables come to, generously.
constexpr std::size_t fixedSnapshotBytes = 256 << 10;

std::size_t unsharedBytes(const History::Entry& entry) {
    const hardware::Machine::Snapshot& machine = entry.run.machine;
    std::size_t bytes = fixedSnapshotBytes + machine.bus.hostBytes() +
                        machine.memory.size() * mapNodeBytes +
                        machine.localRam.size() * ns32000::pageBytes +
                        entry.run.system.frames.hostBytes() +
                        entry.run.system.processes.size() * sizeof(umax::Process) +
                        entry.tracker.invalidations.size() * (sizeof(Invalidation) + mapNodeBytes);
    for (const hardware::Processor::Snapshot& processor : machine.processors)
        bytes += sizeof processor + processor.lines.size() * sizeof processor.lines[0];
    bytes += entry.run.job.runtime.hostBytes;
    for (const auto& [companion, saved] : entry.companions)
        bytes += saved.bytes;
    return bytes;
}

} // namespace

void History::measure(std::size_t index) {
    if (index >= entries_.size())
        return;
    Entry& entry = entries_[index];
    entry.bytes = unsharedBytes(entry);
    const hardware::SharedMemory::Image none;
    const auto& earlier = index == 0 ? none : entries_[index - 1].run.machine.memory;
    for (const auto& [number, page] : entry.run.machine.memory)
        if (const auto same = earlier.find(number); same == earlier.end() || same->second != page)
            entry.bytes += ns32000::pageBytes;
}

std::size_t History::bytes() const {
    std::size_t total = 0;
    for (const Entry& entry : entries_)
        total += entry.bytes;
    return total;
}

// The one that leaves the smallest gap, for its distance from the present.
std::optional<std::size_t> History::leastUseful(Moment present) const {
    const auto stepsAt = [&](std::size_t index) {
        return static_cast<double>(entries_[std::min(index, entries_.size() - 1)].moment.steps);
    };
    std::optional<std::size_t> least;
    double leastWorth = 0;
    for (std::size_t n = 1; n < entries_.size(); ++n) {
        if (entries_[n].pinned || entries_[n].moment == present)
            continue;
        const double worth = (stepsAt(n + 1) - stepsAt(n - 1)) /
                             (1 + std::abs(stepsAt(n) - static_cast<double>(present.steps)));
        if (!least || worth < leastWorth) {
            least = n;
            leastWorth = worth;
        }
    }
    return least;
}

void History::add(Entry entry) {
    const Moment present = entry.moment;
    const std::size_t index =
        std::ranges::upper_bound(entries_, present, {}, &Entry::moment) - entries_.begin();
    entries_.insert(entries_.begin() + static_cast<std::ptrdiff_t>(index), std::move(entry));
    measure(index);
    measure(index + 1);
    while (bytes() > budget_) {
        const std::optional<std::size_t> victim = leastUseful(present);
        if (!victim)
            break;
        entries_.erase(entries_.begin() + static_cast<std::ptrdiff_t>(*victim));
        measure(*victim);
    }
}

void History::forget(const Companion* companion) {
    for (Entry& entry : entries_)
        entry.companions.erase(companion);
}

} // namespace multimax::lab
