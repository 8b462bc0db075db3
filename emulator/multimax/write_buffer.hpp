#pragma once

#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <vector>

namespace multimax::hardware {

// When the writes that a CPU has posted are done.
class WriteBuffer {
public:
    explicit WriteBuffer(unsigned depth) : earlier_(std::max(depth, 1U) - 1) {}

    Clock lastDone() const { return last_; }
    Clock nextFreeAt() const { return earlier_.empty() ? last_ : earlier_.front(); }

    // `Single` promises a depth of one.
    template <bool Single>
    void post(Clock done) {
        for (auto place = earlier_.rbegin(); !Single && place != earlier_.rend(); ++place)
            std::swap(*place, last_);
        last_ = done;
    }

private:
    Clock last_ = 0;
    std::vector<Clock> earlier_; // the oldest first
};

} // namespace multimax::hardware
