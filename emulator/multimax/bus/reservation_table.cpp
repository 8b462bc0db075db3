#include "emulator/multimax/bus/reservation_table.hpp"

namespace multimax::hardware {

// Gives the oldest part of each ring to the cycles that lie ahead.
void ReservationTable::reopen(BusCycle cycle) {
    const BusCycle length = 64 * words_;
    reopenAt_ = cycle / step * step + step;
    if (offersWindows_)
        windowsFrom_ = reopenAt_ - step;
    const BusCycle until = reopenAt_ + length / 4;
    const BusCycle stale = std::min(until - reopenedUntil_, length);
    for (unsigned resource = 0; resource < open_.size() / (words_ + gap); ++resource)
        for (BusCycle from = until - stale; from != until; from += step)
            std::fill_n(&ring(resource, words_).word(from), step / 64, UINT64_MAX);
    reopenedUntil_ = until;
}

} // namespace multimax::hardware
