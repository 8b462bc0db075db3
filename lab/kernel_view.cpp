#include "lab/kernel_view.hpp"

#include <fmt/core.h>

namespace multimax::lab {

KernelView::KernelView(const joyce::Program& code, const JoyceImage& loaded,
                       const Inspector& watcher, const umax::AddressSpace& space)
    : program(code), image(loaded), inspector(watcher), memory(space),
      stateBytes_(loaded.symbol("agent_state_bytes")), top_(variable("stack_top")) {
    const std::vector<Record>& all = inspector.records();
    records_ = {all.begin(), std::ranges::lower_bound(all, top_, {}, &Record::address)};
}

std::uint32_t KernelView::word(std::uint32_t address) const {
    return memory.peek(address & ~3U).value_or(0);
}

std::string KernelView::place(std::uint32_t site) const {
    const joyce::LineEntry& line = program.lineAt(site);
    return fmt::format("{}:{}", program.files[line.file], line.line);
}

const KernelView::Record* KernelView::recordContaining(std::uint32_t address) const {
    const auto after = std::ranges::upper_bound(records_, address, {}, &Record::address);
    return after == records_.begin() || address >= top_ ? nullptr : &*std::prev(after);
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
    const std::uint32_t next = image.symbol("agent_next");
    std::vector<std::uint32_t> agents;
    for (std::uint32_t agent = word(head); agent != 0 && agents.size() <= records_.size();) {
        agents.push_back(agent);
        agent = word(agent + next);
        if (agent == agents.front())
            break;
    }
    return agents;
}

std::vector<KernelView::ReadyQueue> KernelView::readyQueues() const {
    const std::uint32_t count = image.symbol("single_queue") != 0 ? 1 : variable("processors");
    std::vector<ReadyQueue> queues;
    for (std::uint32_t n = 0; n < std::min(count, hardware::mostCpus); ++n) {
        const std::uint32_t address =
            image.symbol("ready_queues") + n * image.symbol("queue_bytes");
        queues.push_back({address, field(address, "queue_length"),
                          queueAt(address + image.symbol("queue_head"))});
    }
    return queues;
}

std::vector<KernelView::Waiters> KernelView::waiters(std::uint32_t channel) const {
    std::vector<Waiters> result;
    const joyce::PortUse* creation = creationOf(channel);
    if (creation == nullptr)
        return result;
    std::uint32_t head = channel + image.symbol("channel_queues");
    for (const joyce::Member& symbol : program.types[creation->type].members) {
        for (const bool toOutput : {false, true}) {
            if (word(head) != 0)
                result.push_back({symbol.name, toOutput, queueAt(head)});
            head += 4;
        }
    }
    return result;
}

// The first constant with that prefix and value, which is a field of a record.
std::string KernelView::fieldName(std::string_view prefix, std::uint32_t offset) const {
    for (const Symbol& symbol : image.executable.symbols)
        if (!symbol.isAddress && symbol.value == offset && symbol.name.starts_with(prefix))
            return symbol.name.substr(prefix.size());
    return "phase";
}

std::string KernelView::describeInAgent(const Record& record, std::uint32_t address) const {
    const joyce::AgentInfo& procedure = program.agentAt(record.procedure.value());
    const std::uint32_t offset = address - agentOf(record);
    std::string part = address < agentOf(record) ? fieldName("agent_", offset) : "expression stack";
    for (const joyce::Member& own : procedure.variables)
        if (offset - own.offset < 4 * program.types[own.type].words)
            part = "variable " + own.name;
    const bool isLength = address + 4 == record.address + bytesOf(record);
    return fmt::format("agent {}: {}", procedure.name, isLength ? "length" : part);
}

std::string KernelView::describeInChannel(const Record& record, std::uint32_t address) const {
    const joyce::PortUse* creation = creationOf(record.address);
    if (creation == nullptr)
        return channelName(record.address);
    const std::vector<joyce::Member>& symbols = program.types[creation->type].members;
    const std::uint32_t offset = address - record.address;
    const std::uint32_t queues = image.symbol("channel_queues");
    const std::uint32_t queue = (offset - queues) / 4;
    return fmt::format("channel `{}`, {}: {}", creation->text, place(record.site),
                       offset < queues ? fieldName("channel_", offset)
                       : queue / 2 < symbols.size()
                           ? fmt::format("queue to {} {}", queue % 2 == 0 ? "input" : "output",
                                         symbols[queue / 2].name)
                           : "length");
}

std::string KernelView::describe(std::uint32_t address) const {
    address &= ~3U;
    if (const Record* record = recordContaining(address))
        return record->procedure ? describeInAgent(*record, address)
                                 : describeInChannel(*record, address);
    const std::uint32_t queueBytes = image.symbol("queue_bytes");
    if (const std::uint32_t offset = address - image.symbol("ready_queues");
        offset < queueBytes * hardware::mostCpus)
        return fmt::format("ready queue {}: {}", offset / queueBytes,
                           fieldName("queue_", offset % queueBytes));
    if (address - image.codeAddress < 4 * program.code.size())
        return "P-code of " + place(address - image.codeAddress);
    if (address >= variable("stack_bottom") && address < variable("stack_limit"))
        return "program stack, above its top";
    if (address >= umax::layout::stackLimit)
        return "a processor's private stack";
    const std::string symbol = image.executable.describeAddress(address);
    return symbol.empty() ? fmt::format("{:#x}", address) : symbol;
}

} // namespace multimax::lab
