// All that the host needs of the Joyce kernel. docs/kernel.md explains each part.
#pragma once

#include "support/executable.hpp"

#include <map>

namespace multimax::lab {

struct KernelAbi {
    using Addresses = std::vector<std::uint32_t>;            // in order
    using FieldNames = std::map<std::uint32_t, std::string>; // by offset

    // Takes the probes out of the kernel's symbols, so that messages name the routines around
    // them. Throws InputError, naming all that is missing or does not fit.
    explicit KernelAbi(Executable& kernel);

    // Registers. The first three hold throughout; the others at the probes that are named.
    static constexpr unsigned operationRegister = 7;
    static constexpr unsigned agentRegister = 6;
    static constexpr unsigned queueRegister = 5;
    static constexpr unsigned otherAgentRegister = 3; // agent, resume, match
    static constexpr unsigned newChannelRegister = 3; // channel
    static constexpr unsigned procedureRegister = 4;  // agent
    static constexpr unsigned channelRegister = 4;    // match, guard_failed
    static constexpr unsigned conditionRegister = 2;  // guard_failed

    // The program as the host loads it: a header, P-code, a line table and file names.
    static constexpr std::uint32_t headerBytes = 12;
    static constexpr std::uint32_t lineEntryBytes = 12;

    // Labels of code.
    std::uint32_t kernelStart, kernelEnd, select, selectSuccessor;

    // Labels of variables.
    std::uint32_t program, processors, readyQueues;
    std::uint32_t stackBottom, stackTop, stackLimit;
    std::uint32_t failureMessage, failureValues, failureIp, failureAgent, inputBuffer;

    // Offsets in records, and sizes.
    std::uint32_t recordLength;
    std::uint32_t agentStateBytes, agentCreator, agentNext, agentIp, agentSp;
    std::uint32_t channelQueues, symbolBytes, inputQueue, outputQueue;
    std::uint32_t queueBytes, queueHead, queueLength;
    std::uint32_t commandBytes; // of an input or output operation
    std::uint32_t longestBadWord;
    std::uint32_t singleQueue; // not 0 if all processors share one

    // For naming addresses: every constant that starts with agent_, channel_ or queue_.
    FieldNames agentFields, channelFields, queueFields;

    // The instructions that the `probe` macro has named, by kind. Every kind is there.
    std::map<std::string, Addresses, std::less<>> probes;

    // From each probe of one kind up to the next of another.
    struct Stretch {
        std::uint32_t start;
        std::uint32_t end;
    };
    std::vector<Stretch> lockLoops, idleLoops, recordSetUps;
};

} // namespace multimax::lab
