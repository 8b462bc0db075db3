// Protocols that the machine does not have, each of which uses another part of the interface.
#pragma once

#include "emulator/multimax/memory/coherence.hpp"

namespace multimax::hardware {

// Every write goes to memory, and the other caches take the word too.
struct WriteUpdate : Coherence {
    LineState readMiss(bool /*shared*/) const override { return LineState::Valid; }
    bool allocatesOnWrite() const override { return false; }
    Transition write(LineState state, bool /*shared*/) const override {
        return {BusRequest::Write, state};
    }
    BusRequest evict(LineState /*state*/) const override { return BusRequest::None; }
    LineState snoop(LineState state, BusRequest /*request*/) const override { return state; }
};

// At most one cache has a line: a read takes it away, and a write takes it from all.
struct SingleCopy : WriteUpdate {
    Transition write(LineState /*state*/, bool /*shared*/) const override {
        return {BusRequest::Write, LineState::Invalid};
    }
    LineState snoop(LineState /*state*/, BusRequest /*request*/) const override {
        return LineState::Invalid;
    }
};

// A write to a shared line goes through and invalidates. Later ones stay in the cache.
struct WriteBackWhenAlone : Coherence {
    static constexpr LineState shared = LineState::Valid, exclusive{2}, dirty{3};

    LineState readMiss(bool isShared) const override { return isShared ? shared : exclusive; }
    bool allocatesOnWrite() const override { return true; }
    Transition write(LineState state, bool /*shared*/) const override {
        return state == shared ? Transition{BusRequest::Write, exclusive}
                               : Transition{BusRequest::None, dirty};
    }
    BusRequest evict(LineState state) const override {
        return state == dirty ? BusRequest::Write : BusRequest::None;
    }
    LineState snoop(LineState /*state*/, BusRequest request) const override {
        return request == BusRequest::Write ? LineState::Invalid : shared;
    }
};

} // namespace multimax::hardware
