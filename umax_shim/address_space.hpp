#pragma once

#include "umax_shim/frames.hpp"

namespace multimax::umax {

// A process's pages, kept in the tables that the MMU walks. Operations throw CallFailure.
// This is a handle: the pages stay until release() is called on it or on a copy.
class AddressSpace {
public:
    AddressSpace(hardware::Machine& machine, Frames& frames);
    void release();

    // Has the same shared pages, and copies of the others.
    AddressSpace fork() const;

    PhysicalAddress pageTable() const { return root_; }
    std::optional<PhysicalAddress> translate(VirtualAddress address) const;

    // The other way. None for memory that it does not see, such as a page table.
    std::optional<VirtualAddress> virtualAddressOf(PhysicalAddress address) const;

    // For looking from outside: an aligned word, if it is mapped.
    std::optional<std::uint32_t> peek(VirtualAddress address) const;

    // Each covers every page that the bytes touch. Mapping skips pages that are there already.
    void map(VirtualAddress address, std::uint32_t bytes);
    void unmap(VirtualAddress address, std::uint32_t bytes);
    void share(VirtualAddress address, std::uint32_t bytes);

    // Read-only and uncached.
    void mapDevice(VirtualAddress page, PhysicalAddress device);

    // Maps the page if the stack may grow into it and has not yet.
    bool growStack(VirtualAddress address);

    // Fails unless all the bytes are memory of this process.
    void require(VirtualAddress address, std::uint32_t bytes);

    std::string read(VirtualAddress address, std::uint32_t bytes);
    std::uint32_t readWord(VirtualAddress address);
    void write(VirtualAddress address, std::string_view bytes);
    void writeWords(VirtualAddress address, std::span<const std::uint32_t> words);

private:
    std::uint32_t entry(VirtualAddress address) const;
    void setEntry(VirtualAddress address, std::uint32_t value);
    template <class Visit>
    void forEachPage(Visit visit) const;

    hardware::Machine* machine_;
    Frames* frames_;
    PhysicalAddress root_;
};

} // namespace multimax::umax
