// The kernel's shared variables and records, read from guest memory and put in Joyce's terms.
// Agents and channels are known by the addresses that the kernel uses for them.
#pragma once

#include "compiler/joyce/operations.hpp"
#include "lab/inspector.hpp"

namespace multimax::lab {

class KernelView {
public:
    using Record = Inspector::Record;

    enum class Phase : std::uint8_t { Active, Passive, Dead };

    struct ReadyQueue {
        std::uint32_t address;
        std::uint32_t length; // as the kernel keeps it, with the running agent
        std::vector<std::uint32_t> agents;
    };
    struct Waiters {
        std::string symbol;
        bool toOutput;
        std::vector<std::uint32_t> agents;
    };

    KernelView(const joyce::Program& code, const JoyceImage& loaded, const Inspector& watcher,
               const umax::AddressSpace& space);

    // Zero where nothing is mapped.
    std::uint32_t word(std::uint32_t address) const;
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
    std::string place(std::uint32_t site) const; // FILE:LINE

    // The program stack, from the bottom.
    std::span<const Record> records() const { return records_; }
    const Record* recordContaining(std::uint32_t address) const;
    std::uint32_t bytesOf(const Record& record) const;
    Phase phaseOf(const Record& record) const { return static_cast<Phase>(word(record.address)); }

    std::uint32_t agentOf(const Record& record) const { return record.address + stateBytes_; }
    std::string agentName(std::uint32_t agent) const;     // its procedure's
    std::string channelName(std::uint32_t channel) const; // by the statement that created it

    // A queue may be half changed if its lock is closed.
    std::vector<ReadyQueue> readyQueues() const;
    std::vector<Waiters> waiters(std::uint32_t channel) const; // of the queues that are not empty

    // What lies at an address, as in "ready queue 7: length".
    std::string describe(std::uint32_t address) const;

    const joyce::Program& program;
    const JoyceImage& image;
    const Inspector& inspector;
    const umax::AddressSpace memory;

private:
    std::vector<std::uint32_t> queueAt(std::uint32_t head) const;
    const joyce::PortUse* creationOf(std::uint32_t channel) const;
    std::string fieldName(std::string_view prefix, std::uint32_t offset) const;
    std::string describeInAgent(const Record& record, std::uint32_t address) const;
    std::string describeInChannel(const Record& record, std::uint32_t address) const;

    std::uint32_t stateBytes_;
    std::uint32_t top_;
    std::span<const Record> records_;
};

} // namespace multimax::lab
