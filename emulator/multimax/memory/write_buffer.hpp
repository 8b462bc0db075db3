#pragma once

#include "emulator/multimax/time_base.hpp"

#include <algorithm>
#include <vector>

namespace multimax::hardware {

// When the writes that a CPU has posted will be done. They go to the bus one at a time, in order.
class WriteBuffer {
public:
    explicit WriteBuffer(unsigned depth) : depth_(depth), earlier_(std::max(depth, 1U) - 1) {}

    unsigned depth() const { return depth_; }
    Clock nextFree() const { return depth_ > 1 ? earlier_.front() : last_; }
    Clock drained() const { return last_; }

    // For a write that gets its place at that clock: once those before it are done.
    Clock reachesBus(Clock posted) const { return depth_ > 1 ? std::max(posted, last_) : posted; }

    // Takes the place of the oldest write.
    void post(Clock done) {
        if (depth_ > 1) [[unlikely]] {
            std::shift_left(earlier_.begin(), earlier_.end(), 1);
            earlier_.back() = last_;
        }
        last_ = done;
    }

private:
    unsigned depth_;
    Clock last_ = 0;
    std::vector<Clock> earlier_; // the oldest first
};

} // namespace multimax::hardware
