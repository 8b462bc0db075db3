// What lies at an address, as data.
#pragma once

#include "lab/guests/debug_info.hpp"
#include "support/executable.hpp"

namespace multimax::lab {

struct Place {
    enum class Kind : std::uint8_t {
        Unknown,
        // `offset` bytes past the label `owner`: the program's own, or its kernel's.
        Code,
        Data,
        KernelCode,
        KernelData,
        // The `field` of `owner`: a procedure's task, the channel made at `site`, a queue's number.
        Task,
        Channel,
        ReadyQueue,
        InterpretedCode, // at `site`
        NewRecord,       // that the kernel is still setting up
        FreeRecordSpace,
        ProcessStack,
    };

    Kind kind = Kind::Unknown;
    std::string owner{};
    std::string field{};
    std::uint32_t offset = 0;
    std::optional<Site> site{};

    bool operator==(const Place&) const = default;
    explicit operator bool() const { return kind != Kind::Unknown; }
};

// By an executable's labels, or as a process's stack.
Place placeByLabel(const Executable& executable, std::uint32_t address, bool isKernel);

// For a table or a listing: "ready queue 7: length", "counters+0x4". Empty if it is unknown.
std::string nameOf(const Place& place, const DebugInfo& program);

// As in "0x2004 <counters+0x4>".
std::string addressWithName(std::uint32_t address, const Place& place, const DebugInfo& program);

} // namespace multimax::lab
