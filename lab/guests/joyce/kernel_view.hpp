// The kernel's shared variables and records, read from guest memory and put in Joyce's terms.
// Agents and channels are known by the addresses that the kernel uses for them.
#pragma once

#include "compiler/joyce/operations.hpp"
#include "lab/guests/joyce/debug_info.hpp"
#include "lab/guests/joyce/inspector.hpp"

namespace multimax::lab {

class KernelView {
public:
    using Record = Inspector::Record;

    enum class Phase : std::uint8_t { Active, Passive, Dead };

    using ReadyQueue = lab::ReadyQueue;
    using Waiters = lab::Waiters;

    KernelView(const JoyceDebugInfo& code, const JoyceImage& loaded, const Inspector& watcher,
               const umax::AddressSpace& space);

    // Zero where nothing is mapped.
    std::uint32_t word(std::uint32_t address) const;
    std::string bytesAt(std::uint32_t address, std::size_t count) const;

    // By any symbol of the kernel's, for a client that needs more than KernelAbi has.
    std::uint32_t variable(std::string_view name) const { return word(image.symbol(name)); }
    std::uint32_t field(std::uint32_t record, std::string_view name) const {
        return word(record + image.symbol(name));
    }

    // P-code. Operand 0 is the operation's own code.
    std::uint32_t operand(std::uint32_t site, unsigned n) const {
        return word(image.codeAddress + site + 4 * n);
    }
    bool is(std::uint32_t site, joyce::Operation operation) const {
        return operand(site, 0) == static_cast<std::uint32_t>(joyce::codeOf(operation));
    }
    std::string place(Site site) const { return info.lines.placeAt(site); } // FILE:LINE

    // Of an input or output command. The symbol is null if there is none at the site.
    bool outputsAt(Site site) const {
        return is(site, joyce::Operation::Output) || is(site, joyce::Operation::PollOutput);
    }
    const joyce::Member* symbolAt(Site site) const;

    // The variable or field that covers an offset, or null.
    const joyce::Member* memberAt(const std::vector<joyce::Member>& members,
                                  std::uint32_t offset) const;

    // The program stack, from the bottom.
    std::span<const Record> records() const { return records_; }
    const Record* recordContaining(std::uint32_t address) const;
    std::uint32_t bytesOf(const Record& record) const;
    Phase phaseOf(const Record& record) const { return static_cast<Phase>(word(record.address)); }

    std::uint32_t agentOf(const Record& record) const {
        return record.address + image.abi.agentStateBytes;
    }
    std::string agentName(std::uint32_t agent) const;     // its procedure's
    std::string channelName(std::uint32_t channel) const; // by the statement that created it

    // A queue may be half changed if its lock is closed.
    std::vector<ReadyQueue> readyQueues() const;
    std::vector<Waiters> waiters(std::uint32_t channel) const; // of the queues that are not empty

    Place placeOf(std::uint32_t address) const;
    std::string describe(std::uint32_t address) const; // its name, or else the number

    const JoyceDebugInfo& info;
    const joyce::Program& program;
    const JoyceImage& image;
    const Inspector& inspector;
    const umax::AddressSpace memory;

private:
    std::vector<std::uint32_t> queueAt(std::uint32_t head) const;
    const joyce::PortUse* creationOf(std::uint32_t channel) const;

    std::uint32_t top_;
    std::span<const Record> records_;
};

} // namespace multimax::lab
