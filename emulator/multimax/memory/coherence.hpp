#pragma once

#include <cstdint>

namespace multimax::hardware {

// A protocol with more states numbers them on from Valid.
enum class LineState : std::uint8_t { Invalid, Valid };

// What a cache asks of the bus: BusRd and BusWr in the textbooks.
enum class BusRequest : std::uint8_t { None, Read, Write };

// A snooping protocol: what a read, a write, an eviction and a snoop do to a line. It only
// decides, and the cache controller carries out what it says. `shared` tells whether another cache
// holds the line.
class Coherence {
public:
    struct Transition {
        BusRequest request;
        LineState next;
    };

    virtual ~Coherence() = default;

    // A read that hits changes nothing. One that misses reads the line, into this state.
    virtual LineState readMiss(bool shared) const = 0;

    // Whether a write that misses begins as a read that misses.
    virtual bool allocatesOnWrite() const = 0;
    virtual Transition write(LineState state, bool shared) const = 0;

    // For a line that has to make room for another.
    virtual BusRequest evict(LineState state) const = 0;

    // The next state of a line that this cache holds, when another cache makes the request.
    virtual LineState snoop(LineState state, BusRequest request) const = 0;
};

} // namespace multimax::hardware
