#pragma once

#include "emulator/multimax/observer.hpp"
#include "emulator/ns32000/registers.hpp"

#include <array>
#include <vector>

namespace multimax::hardware {

// A machine's observers, and what each has asked to see.
class Observers {
public:
    // See Machine::observe.
    void add(Observer* observer, ns32000::VirtualAddress first, std::vector<std::uint8_t> marks);
    void addToBus(Observer* observer) { ofBus_.push_back(observer); }
    void remove(Observer* observer);

    // True of every marked address, and of a few others, which step() then reports to nobody.
    bool watch(ns32000::VirtualAddress address) const { return filter_[address % filter_.size()]; }
    bool watchBus() const { return !ofBus_.empty(); }

    // Steps the CPU, and reports the instruction as having been executed so many times.
    ns32000::Trap step(Processor& processor, std::uint64_t times);
    void transacted(const Observer::Transaction& transaction);
    void resuming();
    void paused();

private:
    struct Watch {
        Observer* observer;
        ns32000::VirtualAddress first;
        std::vector<std::uint8_t> marks; // none for every instruction
    };

    void rebuildFilter();

    std::vector<Observer*> ofBus_;
    std::vector<Watch> watches_;
    std::array<bool, 0x10000> filter_{}; // by the low bits of the address
};

} // namespace multimax::hardware
