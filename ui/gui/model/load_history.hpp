#pragma once

#include "emulator/multimax/observer.hpp"

#include <array>
#include <vector>

namespace multimax::gui::model {

using ns32000::Clock;
using Transaction = hardware::Observer::Transaction;

inline constexpr std::size_t transactionKinds = 4;

// Some transactions, summed by kind.
struct Traffic {
    std::array<std::uint64_t, transactionKinds> counts{};
    std::array<std::uint64_t, transactionKinds> dataCycles{};
    std::array<Clock, transactionKinds> delays{};
    std::uint64_t invalidations = 0;

    void add(const Transaction& transaction, unsigned cycles);
    Traffic& operator+=(const Traffic& other);
    bool operator==(const Traffic&) const = default;

    std::uint64_t count() const;
    std::uint64_t cycles() const;
    Clock delay() const;
};

// A whole run's traffic in equal intervals, which double in length whenever there are too many.
class LoadHistory {
public:
    static constexpr std::size_t mostIntervals = 256;

    // `time` counts from the program's start.
    Traffic& at(Clock time);

    const std::vector<Traffic>& intervals() const { return intervals_; }
    Clock intervalClocks() const { return Clock{1} << shift_; }
    Traffic total() const;

private:
    unsigned shift_ = 7;
    std::vector<Traffic> intervals_;
};

} // namespace multimax::gui::model
