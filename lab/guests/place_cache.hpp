#pragma once

#include "lab/guests/runtime.hpp"

#include <unordered_map>

namespace multimax::lab {

// Remembers what a tool has made of each place, for one that asks at every bus transaction: by the
// time that anybody looks, another record may lie there.
template <class Value>
class PlaceCache {
public:
    explicit PlaceCache(const Runtime& runtime) : runtime_(runtime) {}

    // `writer` is the address of the instruction, if one is writing there. `convert` takes a Place.
    template <class Convert>
    Value at(std::uint32_t address, std::optional<std::uint32_t> writer, Convert convert) {
        constexpr std::size_t mostPlaces = 200'000;
        constexpr std::uint64_t newRecordKey = UINT64_MAX;
        const bool isNew = writer && runtime_.code().has(*writer, CodeRoles::SetsUpRecord);
        const std::uint64_t key = isNew ? newRecordKey : runtime_.placeKey(address);
        if (const auto known = values_.find(key); known != values_.end())
            return known->second;
        if (values_.size() == mostPlaces)
            clear();
        return values_[key] =
                   convert(isNew ? Place{Place::Kind::NewRecord} : runtime_.placeOf(address));
    }

    void clear() { values_.clear(); }

private:
    const Runtime& runtime_;
    std::unordered_map<std::uint64_t, Value> values_;
};

} // namespace multimax::lab
