#pragma once

#include "emulator/multimax/machine.hpp"

namespace multimax::umax {

using ns32000::PhysicalAddress;
using ns32000::VirtualAddress;

// The pages of physical memory, counted by their users.
//
// A page gets a frame that falls where its virtual address would in the cache, if one is free.
// UMAX's policy is unknown; this one keeps timings independent of what ran before.
class Frames {
public:
    Frames(hardware::Machine& machine, std::uint32_t memoryBytes);

    std::uint32_t available() const { return available_; }

    // What a copy takes of the host's memory.
    std::size_t hostBytes() const {
        return uses_.size() * sizeof(Use) + available_ * sizeof(std::uint32_t);
    }

    // A frame of zeros. Fails the call if there is none.
    PhysicalAddress allocate(VirtualAddress page);

    // The page that the frame of an address was last allocated for. Processes that share a frame
    // all have it there.
    VirtualAddress pageOf(PhysicalAddress address) const;

    // These two pass over addresses beyond memory, such as a device's.
    void retain(PhysicalAddress frame);
    void release(PhysicalAddress frame);

private:
    struct Use {
        std::uint16_t users = 0;
        bool written = false;
        VirtualAddress page = 0;
    };

    hardware::Machine* machine_;
    std::vector<Use> uses_;
    std::vector<std::vector<std::uint32_t>> freeByColour_;
    std::uint32_t available_ = 0;
};

} // namespace multimax::umax
