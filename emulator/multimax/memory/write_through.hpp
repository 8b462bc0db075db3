#pragma once

#include "emulator/multimax/memory/coherence.hpp"

namespace multimax::hardware {

// The Multimax 320's protocol. Every write goes to memory, and removes every other cache's copy.
class WriteThrough final : public Coherence {
public:
    explicit WriteThrough(bool writeAllocate) : writeAllocate_(writeAllocate) {}

    LineState readMiss(bool /*shared*/) const override { return LineState::Valid; }

    bool allocatesOnWrite() const override { return writeAllocate_; }

    // The writer keeps its copy, if it has one.
    Transition write(LineState state, bool /*shared*/) const override {
        return {BusRequest::Write, state};
    }

    // Memory is never out of date.
    BusRequest evict(LineState /*state*/) const override { return BusRequest::None; }

    LineState snoop(LineState state, BusRequest request) const override {
        return request == BusRequest::Write ? LineState::Invalid : state;
    }

private:
    bool writeAllocate_;
};

} // namespace multimax::hardware
