#include "ui/gui/model/words.hpp"

#include <fmt/core.h>

namespace multimax::gui::model {

std::string phraseFor(const lab::Place& place, const lab::DebugInfo& program) {
    using Kind = lab::Place::Kind;
    constexpr std::uint32_t largestOffsetNamed = 0xFFF; // or an array would have too many names
    const SourceLine where = program.lines.lineAt(place.site.value_or(0)).value_or(SourceLine{});
    switch (place.kind) {
    case Kind::Unknown: break;
    case Kind::Code: return fmt::format("the code at `{}`", place.owner);
    case Kind::Data:
        return fmt::format("`{}`", place.offset <= largestOffsetNamed ? nameOf(place, program)
                                                                      : place.owner);
    case Kind::KernelCode: return "the kernel's code";
    case Kind::KernelData: return "the kernel's " + place.owner;
    case Kind::Task:
        return fmt::format("{} {}'s {}", program.language.task, place.owner, place.field);
    case Kind::Channel:
        return fmt::format("channel {}'s {} (line {})", place.owner, place.field, where.line);
    case Kind::ReadyQueue: return fmt::format("ready queue {}'s {}", place.owner, place.field);
    case Kind::InterpretedCode: return nameOf(place, program);
    case Kind::NewRecord: return "a new record on the program stack";
    case Kind::FreeRecordSpace: return "the program stack, above its top";
    case Kind::ProcessStack: return "a private stack";
    }
    return "unnamed memory";
}

std::string phraseFor(const lab::SharedLine& line, const lab::DebugInfo& program) {
    const lab::Place& first = line.fields.front().place;
    std::string phrase = phraseFor(first, program);
    for (const lab::NamedSharing& other : std::span(line.fields).subspan(1)) {
        const lab::Place& place = other.place;
        const bool isSameThing = !place.field.empty() && place.kind == first.kind &&
                                 place.owner == first.owner && place.site == first.site;
        phrase += isSameThing ? ", " + place.field : "; " + phraseFor(place, program);
    }
    return phrase;
}

std::string occupantOf(const lab::Debugger& debugger, const lab::CpuView& cpu) {
    const auto task = cpu.agent != 0 ? debugger.runtime().taskAt(cpu.agent) : std::nullopt;
    return task ? task->procedure->name : fmt::format("process {}", cpu.process);
}

std::string phraseAt(const lab::Debugger& debugger, std::uint32_t address) {
    const lab::Runtime& runtime = debugger.runtime();
    const lab::Place place = runtime.placeOf(address);
    const bool isCode =
        place.kind == lab::Place::Kind::Code || place.kind == lab::Place::Kind::KernelCode;
    return !place || isCode ? nameOf(place, runtime.program) : phraseFor(place, runtime.program);
}

std::string_view kindName(Transaction::Kind kind) {
    constexpr std::array<std::string_view, transactionKinds> names{"read", "write", "interlock",
                                                                   "control card"};
    return names.at(static_cast<std::size_t>(kind));
}

std::string sentence(const BusRecord& record, const std::string& name) {
    const int losers = std::popcount(record.invalidated);
    const std::string effect =
        losers == 0   ? "no other cache holds it"
        : losers == 1 ? fmt::format("CPU {}'s cache drops it", std::countr_zero(record.invalidated))
                      : fmt::format("{} caches drop it", losers);
    switch (record.kind) {
    case Transaction::Kind::Read:
        return fmt::format("CPU {} reads {}{}", record.cpu, name,
                           record.refetch ? " again, having lost its copy"
                           : record.fills ? "; its cache fetches the line"
                                          : " from memory, past the cache");
    case Transaction::Kind::Write:
        return fmt::format("CPU {} writes {}; {}", record.cpu, name, effect);
    case Transaction::Kind::Interlocked:
        return fmt::format("CPU {} tests and sets {}; {}", record.cpu, name, effect);
    case Transaction::Kind::ControlCard: break;
    }
    return fmt::format("CPU {} uses {}", record.cpu, name);
}

std::string grouped(std::uint64_t count) {
    std::string text = std::to_string(count);
    for (std::size_t end = text.size(); end > 3; end -= 3)
        text.insert(end - 3, 1, ',');
    return text;
}

std::string durationText(double microseconds) {
    const double size = std::abs(microseconds);
    if (size == 0)
        return "0";
    if (size < 1)
        return fmt::format("{:.0f} ns", microseconds * 1e3);
    const auto [divisor, unit] = size < 1e3   ? std::pair(1.0, "µs")
                                 : size < 1e6 ? std::pair(1e3, "ms")
                                              : std::pair(1e6, "s");
    return fmt::format("{:.{}f} {}", microseconds / divisor, size < 10 * divisor ? 2 : 1, unit);
}

} // namespace multimax::gui::model
