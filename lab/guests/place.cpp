#include "lab/guests/place.hpp"

#include "lab/guests/language.hpp"
#include "umax_shim/abi.hpp"

#include <fmt/core.h>

namespace multimax::lab {

Place placeByLabel(const Executable& executable, std::uint32_t address, bool isKernel) {
    using Kind = Place::Kind;
    const Symbol* label = executable.labelAt(address);
    if (label == nullptr)
        return {address >= umax::layout::stackLimit ? Kind::ProcessStack : Kind::Unknown};
    const bool isCode = executable.sectionAt(address)->kind == SectionKind::Text;
    const Kind own = isCode ? Kind::Code : Kind::Data;
    const Kind kernels = isCode ? Kind::KernelCode : Kind::KernelData;
    return {
        .kind = isKernel ? kernels : own, .owner = label->name, .offset = address - label->value};
}

std::string nameOf(const Place& place, const DebugInfo& program) {
    using Kind = Place::Kind;
    const auto line = [&] { return place.site ? program.lines.placeAt(*place.site) : "?"; };
    switch (place.kind) {
    case Kind::Unknown: break;
    case Kind::Code:
    case Kind::Data:
    case Kind::KernelCode:
    case Kind::KernelData:
        return place.offset == 0 ? place.owner : fmt::format("{}+{:#x}", place.owner, place.offset);
    case Kind::Task:
        return fmt::format("{} {}: {}", program.language.task, place.owner, place.field);
    case Kind::Channel:
        return fmt::format("channel `{}`, {}: {}", place.owner, line(), place.field);
    case Kind::ReadyQueue: return fmt::format("ready queue {}: {}", place.owner, place.field);
    case Kind::InterpretedCode: return fmt::format("{} of {}", program.language.code, line());
    case Kind::NewRecord: return "program stack: a new record being set up";
    case Kind::FreeRecordSpace: return "program stack, above its top";
    case Kind::ProcessStack: return "a processor's private stack";
    }
    return "";
}

std::string addressWithName(std::uint32_t address, const Place& place, const DebugInfo& program) {
    return fmt::format("{:#x}{}", address, place ? " <" + nameOf(place, program) + ">" : "");
}

} // namespace multimax::lab
