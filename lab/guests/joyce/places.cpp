// What lies at an address of the kernel's.
#include "lab/guests/joyce/kernel_view.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

// A record's first word has a name that all kinds share.
std::string fieldNamed(const KernelAbi::FieldNames& names, std::uint32_t offset) {
    const auto found = names.find(offset);
    return found != names.end() ? found->second : "phase";
}

Place placeInAgent(const KernelView& kernel, const KernelView::Record& record, Site heading,
                   std::uint32_t address) {
    const joyce::AgentInfo& procedure = kernel.program.agentAt(heading);
    const std::uint32_t offset = address - kernel.agentOf(record);
    Place place{Place::Kind::Task, procedure.name, "expression stack"};
    if (address < kernel.agentOf(record))
        place.field = fieldNamed(kernel.image.abi.agentFields, offset);
    else if (address + 4 == record.address + kernel.bytesOf(record))
        place.field = "length";
    else if (const joyce::Member* variable = kernel.memberAt(procedure.variables, offset))
        place.field = "variable " + variable->name;
    return place;
}

Place placeInChannel(const KernelView& kernel, const KernelView::Record& record,
                     std::uint32_t address) {
    const joyce::PortUse* creation = kernel.program.portAt(record.site);
    if (creation == nullptr)
        return {};
    const KernelAbi& abi = kernel.image.abi;
    const std::vector<joyce::Member>& symbols = kernel.program.types[creation->type].members;
    const std::uint32_t offset = address - record.address;
    const std::uint32_t symbol = (offset - abi.channelQueues) / abi.symbolBytes;
    const bool toInput = (offset - abi.channelQueues) % abi.symbolBytes == abi.inputQueue;
    Place place{.kind = Place::Kind::Channel, .owner = creation->text, .site = record.site};
    if (offset < abi.channelQueues)
        place.field = fieldNamed(abi.channelFields, offset);
    else if (symbol < symbols.size())
        place.field =
            fmt::format("queue to {} {}", toInput ? "input" : "output", symbols[symbol].name);
    else
        place.field = "length";
    return place;
}

} // namespace

Place KernelView::placeOf(std::uint32_t address) const {
    const KernelAbi& abi = image.abi;
    const std::uint32_t aligned = address & ~3U;
    if (const Record* record = recordContaining(aligned))
        return record->procedure ? placeInAgent(*this, *record, *record->procedure, aligned)
                                 : placeInChannel(*this, *record, aligned);
    if (const std::uint32_t offset = aligned - abi.readyQueues;
        offset / abi.queueBytes < hardware::mostCpus)
        return {Place::Kind::ReadyQueue, std::to_string(offset / abi.queueBytes),
                fieldNamed(abi.queueFields, offset % abi.queueBytes)};
    if (const Site site = aligned - image.codeAddress; info.lines.lineAt(site))
        return {.kind = Place::Kind::InterpretedCode, .site = site};
    if (aligned >= word(abi.stackBottom) && aligned < word(abi.stackLimit))
        return {Place::Kind::FreeRecordSpace};
    return placeByLabel(image.executable, address, true);
}

std::string KernelView::describe(std::uint32_t address) const {
    const Place found = placeOf(address);
    return found ? nameOf(found, info) : fmt::format("{:#x}", address);
}

} // namespace multimax::lab
