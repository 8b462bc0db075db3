#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>

namespace multimax::gui::model {

// The latest entries of a sequence, each known by its place in the whole.
template <class Entry>
class Log {
public:
    explicit Log(std::size_t capacity) : capacity_(capacity) {}

    void add(const Entry& entry) {
        entries_.push_back(entry);
        if (entries_.size() > capacity_) {
            entries_.pop_front();
            ++first_;
        }
    }

    std::uint64_t first() const { return first_; }
    std::uint64_t next() const { return first_ + entries_.size(); }
    bool holds(std::uint64_t number) const { return number >= first_ && number < next(); }
    const Entry& operator[](std::uint64_t number) const { return entries_[number - first_]; }
    const std::deque<Entry>& entries() const { return entries_; }

    // The last few, which are all that a snapshot can afford.
    Log tail(std::size_t count) const {
        Log kept(std::min(count, entries_.size()));
        kept.first_ = next() - kept.capacity_;
        kept.entries_.assign(entries_.end() - kept.capacity_, entries_.end());
        return kept;
    }

    // Ends where the tail does. A replay repeats the sequence, so earlier entries stay true.
    void rewind(const Log& tail) {
        if (first_ <= tail.first_ && tail.next() <= next()) {
            entries_.resize(tail.next() - first_);
        } else {
            entries_ = tail.entries_;
            first_ = tail.first_;
        }
    }

private:
    std::size_t capacity_;
    std::uint64_t first_ = 0;
    std::deque<Entry> entries_;
};

} // namespace multimax::gui::model
