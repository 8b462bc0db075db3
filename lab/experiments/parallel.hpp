// Independent pieces of work, shared among the host's threads.
#pragma once

#include "lab/experiments/stop_flag.hpp"

#include <functional>

namespace multimax::lab {

struct Parallelism {
    unsigned jobs = 0; // 0 for one on each core

    // Called on the caller's thread: first, last, and at least every 50 ms. False cancels.
    std::function<bool(std::size_t done, std::size_t total)> progress{};
};

using IndexedWork = std::function<void(std::size_t index, const StopFlag& stop)>;

// Calls `work` for each index below `count`. It should write only to that index's own result, and
// may give up when asked to stop. Returns false if cancelled. If work throws, the exception of the
// lowest index is passed on, so that nothing depends on the number of threads. Work that runs out
// of memory is done again, with fewer at a time.
bool forEachIndex(std::size_t count, const Parallelism& parallelism, const IndexedWork& work);

} // namespace multimax::lab
