#include "ui/gui/model/load_history.hpp"

#include <bit>
#include <numeric>

namespace multimax::gui::model {

void Traffic::add(const Transaction& transaction, unsigned cycles) {
    const auto kind = static_cast<std::size_t>(transaction.kind);
    ++counts[kind];
    dataCycles[kind] += cycles;
    delays[kind] += transaction.delay;
    if (transaction.invalidated != 0)
        invalidations += std::popcount(transaction.invalidated);
}

Traffic& Traffic::operator+=(const Traffic& other) {
    for (std::size_t kind = 0; kind < transactionKinds; ++kind) {
        counts[kind] += other.counts[kind];
        dataCycles[kind] += other.dataCycles[kind];
        delays[kind] += other.delays[kind];
    }
    invalidations += other.invalidations;
    return *this;
}

std::uint64_t Traffic::count() const {
    return std::reduce(counts.begin(), counts.end());
}
std::uint64_t Traffic::cycles() const {
    return std::reduce(dataCycles.begin(), dataCycles.end());
}
Clock Traffic::delay() const {
    return std::reduce(delays.begin(), delays.end());
}

Traffic& LoadHistory::at(Clock time) {
    for (; time >> shift_ >= mostIntervals; ++shift_) {
        std::vector<Traffic> merged((intervals_.size() + 1) / 2);
        for (std::size_t n = 0; n < intervals_.size(); ++n)
            merged[n / 2] += intervals_[n];
        intervals_ = std::move(merged);
    }
    if (time >> shift_ >= intervals_.size())
        intervals_.resize((time >> shift_) + 1);
    return intervals_[time >> shift_];
}

Traffic LoadHistory::total() const {
    Traffic sum;
    for (const Traffic& interval : intervals_)
        sum += interval;
    return sum;
}

} // namespace multimax::gui::model
