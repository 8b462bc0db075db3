// The snapshots from which a debugged run is replayed.
#pragma once

#include "lab/monitor/replayed_file.hpp"
#include "lab/monitor/tracker.hpp"

#include <any>

namespace multimax::lab {

// An observer of the run, such as a view, whose state must go back in time with it.
class Companion {
public:
    struct Saved {
        std::any state;
        std::size_t bytes = 0; // roughly; they count against the history's budget
    };

    virtual ~Companion() = default;

    virtual Saved save() const { return {}; }

    // The run has been put at a snapshot, which may lie ahead as well as behind, and will be
    // observed again from there. `state` is empty if the snapshot is older than the companion.
    virtual void restore(const std::any& state, Clock clock) = 0;

    // The user has changed the run at the present moment: all that it saw later will not happen.
    virtual void forgetFuture(Clock /*clock*/) {}
};

class History {
public:
    struct Entry {
        Moment moment;
        Run::Snapshot run;
        Tracker::State tracker;
        std::array<ReplayedFile::Position, 3> files;
        std::size_t changesMade;
        std::map<const Companion*, Companion::Saved> companions{};
        bool pinned = false;
        std::size_t bytes = 0; // without the pages that it shares with the entry before
    };

    explicit History(std::size_t budgetBytes) : budget_(budgetBytes) {}

    // Makes room by dropping others, so that they lie further apart the further they are from
    // this one. The first, the new one and pinned ones stay, whatever the budget.
    void add(Entry entry);

    // The last that is early enough, or else the first.
    template <class Test>
    const Entry& latest(Test earlyEnough) const {
        const auto later = std::ranges::partition_point(entries_, earlyEnough, &Entry::moment);
        return later == entries_.begin() ? *later : *std::prev(later);
    }

    void forget(const Companion* companion);
    void forgetAfter(Moment moment);

    const Entry& first() const { return entries_.front(); }
    std::size_t size() const { return entries_.size(); }
    std::size_t bytes() const;
    std::size_t budget() const { return budget_; }

private:
    void measure(std::size_t index);
    std::optional<std::size_t> leastUseful(Moment present) const;

    std::size_t budget_;
    std::vector<Entry> entries_; // in time order
};

} // namespace multimax::lab
