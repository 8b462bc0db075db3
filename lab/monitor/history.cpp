#include "lab/monitor/history.hpp"

namespace multimax::lab {
namespace {

constexpr std::size_t mapNodeBytes = 64;

std::size_t bytesBesideMachine(const History::Entry& entry) {
    std::size_t bytes = entry.run.system.frames.hostBytes() +
                        entry.run.system.processes.size() * sizeof(umax::Process) +
                        entry.tracker.invalidations.size() * (sizeof(Invalidation) + mapNodeBytes);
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
    const auto* earlier = index == 0 ? nullptr : &entries_[index - 1].run.machine;
    entry.bytes = entry.run.machine.hostBytes(earlier) + bytesBesideMachine(entry);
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

void History::forgetAfter(Moment moment) {
    std::erase_if(entries_, [&](const Entry& entry) { return entry.moment > moment; });
}

void History::forget(const Companion* companion) {
    for (Entry& entry : entries_)
        entry.companions.erase(companion);
}

} // namespace multimax::lab
