#pragma once

#include "support/executable.hpp"

namespace multimax::lab {

// All addresses, divided at an executable's labels.
class Routines {
public:
    struct Routine {
        std::uint32_t address;
        std::uint32_t last;
        std::string name;

        bool contains(std::uint32_t at) const { return at >= address && at <= last; }
    };

    explicit Routines(const Executable& executable);

    // Every address has one.
    std::uint32_t indexAt(std::uint32_t address) const;

    std::vector<Routine> all; // in address order
};

} // namespace multimax::lab
