#pragma once

#include "lab/guests/place_cache.hpp"
#include "lab/run.hpp"

#include <deque>

namespace multimax::gui::model {

// Tells what lies at a physical address, quickly enough to ask at every transaction: by the time
// that anybody looks, another record may have taken the place.
class Names {
public:
    using Id = std::uint32_t;

    explicit Names(const lab::Run& run);

    // For an address that the CPU is using, or has in its cache.
    Id at(unsigned cpu, hardware::PhysicalAddress address, bool writing = false);

    // As a sentence would have it: "ready queue 7's length". Ids outlast any move in time.
    const std::string& text(Id id) const { return texts_[id]; }
    std::size_t count() const { return texts_.size(); }

    // Each thing that has a byte in the cache line that starts there, once and in order.
    std::vector<std::string> inLine(unsigned cpu, hardware::PhysicalAddress start);

    // The part of the program's memory in which it lies, as in "ready queues"; or empty.
    std::string_view regionAt(unsigned cpu, hardware::PhysicalAddress address) const;

private:
    Id intern(const std::string& text);
    std::optional<std::uint32_t> seenBy(unsigned cpu, hardware::PhysicalAddress address) const;

    const lab::Run& run_;
    const lab::Runtime& runtime_;
    lab::PlaceCache<Id> places_;
    std::unordered_map<std::string, Id> ids_;
    std::deque<std::string> texts_;
};

} // namespace multimax::gui::model
