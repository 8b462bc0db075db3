#include "lab/guests/joyce/kernel_view.hpp"

#include <fmt/core.h>

namespace multimax::lab {

KernelView::KernelView(const JoyceDebugInfo& code, const JoyceImage& loaded,
                       const Inspector& watcher, const umax::AddressSpace& space)
    : info(code), program(code.compilation.program), image(loaded), inspector(watcher),
      memory(space), top_(word(loaded.abi.stackTop)) {
    const std::vector<Record>& all = inspector.records();
    records_ = {all.begin(), std::ranges::lower_bound(all, top_, {}, &Record::address)};
}

std::uint32_t KernelView::word(std::uint32_t address) const {
    return memory.peek(address & ~3U).value_or(0);
}

std::string KernelView::bytesAt(std::uint32_t address, std::size_t count) const {
    std::string bytes;
    for (; bytes.size() < count; ++address)
        bytes += static_cast<char>(word(address) >> 8 * (address % 4));
    return bytes;
}

const joyce::Member* KernelView::symbolAt(Site site) const {
    const joyce::PortUse* port = program.portAt(site);
    if (port == nullptr)
        return nullptr;
    const std::vector<joyce::Member>& symbols = program.types[port->type].members;
    return operand(site, 1) < symbols.size() ? &symbols[operand(site, 1)] : nullptr;
}

const joyce::Member* KernelView::memberAt(const std::vector<joyce::Member>& members,
                                          std::uint32_t offset) const {
    for (const joyce::Member& member : members)
        if (offset - member.offset < 4 * program.types[member.type].words)
            return &member;
    return nullptr;
}

const KernelView::Record* KernelView::recordContaining(std::uint32_t address) const {
    return address < top_ ? inspector.recordAtOrBelow(address) : nullptr;
}

std::uint32_t KernelView::bytesOf(const Record& record) const {
    return (&record == &records_.back() ? top_ : (&record)[1].address) - record.address;
}

std::string KernelView::agentName(std::uint32_t agent) const {
    const Record* record = recordContaining(agent);
    return record != nullptr && record->procedure ? program.agentAt(*record->procedure).name : "?";
}

const joyce::PortUse* KernelView::creationOf(std::uint32_t channel) const {
    const Record* record = recordContaining(channel);
    return record != nullptr && !record->procedure ? program.portAt(record->site) : nullptr;
}

std::string KernelView::channelName(std::uint32_t channel) const {
    if (const joyce::PortUse* creation = creationOf(channel))
        return fmt::format("channel {} created at {}", creation->text, place(creation->address));
    return channel == joyce::consolePort ? "the system channel" : "an unknown channel";
}

std::vector<std::uint32_t> KernelView::queueAt(std::uint32_t head) const {
    std::vector<std::uint32_t> agents;
    for (std::uint32_t agent = word(head); agent != 0 && agents.size() <= records_.size();) {
        agents.push_back(agent);
        agent = word(agent + image.abi.agentNext);
        if (agent == agents.front())
            break;
    }
    return agents;
}

std::vector<KernelView::ReadyQueue> KernelView::readyQueues() const {
    const KernelAbi& abi = image.abi;
    const std::uint32_t count = abi.singleQueue != 0 ? 1 : word(abi.processors);
    std::vector<ReadyQueue> queues;
    for (std::uint32_t n = 0; n < std::min(count, hardware::mostCpus); ++n) {
        const std::uint32_t address = abi.readyQueues + n * abi.queueBytes;
        queues.push_back(
            {address, word(address + abi.queueLength), queueAt(address + abi.queueHead)});
    }
    return queues;
}

std::vector<KernelView::Waiters> KernelView::waiters(std::uint32_t channel) const {
    std::vector<Waiters> result;
    const joyce::PortUse* creation = creationOf(channel);
    if (creation == nullptr)
        return result;
    const KernelAbi& abi = image.abi;
    std::uint32_t pair = channel + abi.channelQueues;
    for (const joyce::Member& symbol : program.types[creation->type].members) {
        for (const bool toOutput : {false, true})
            if (const std::uint32_t head = pair + (toOutput ? abi.outputQueue : abi.inputQueue);
                word(head) != 0)
                result.push_back({symbol.name, toOutput, queueAt(head)});
        pair += abi.symbolBytes;
    }
    return result;
}

} // namespace multimax::lab
