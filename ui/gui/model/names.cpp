#include "ui/gui/model/names.hpp"

#include "ui/gui/model/words.hpp"

namespace multimax::gui::model {

Names::Names(const lab::Run& run) : run_(run), runtime_(run.job.runtime()), places_(runtime_) {}

Names::Id Names::intern(const std::string& text) {
    const auto [entry, added] = ids_.emplace(text, static_cast<Id>(texts_.size()));
    if (added)
        texts_.push_back(text);
    return entry->second;
}

std::string_view Names::regionAt(unsigned cpu, hardware::PhysicalAddress address) {
    const umax::Process* process = runtime_.processOn(cpu);
    const std::optional<std::uint32_t> seen =
        process != nullptr ? process->space.virtualAddressOf(address) : std::nullopt;
    return seen ? runtime_.regionOf(*seen) : "";
}

Names::Id Names::at(unsigned cpu, hardware::PhysicalAddress address, bool writing) {
    const hardware::Machine& machine = run_.computer.machine;
    if (!machine.memory.contains(address))
        return intern("the control card");
    const umax::Process* process = runtime_.processOn(cpu);
    if (process == nullptr)
        return intern("memory of a process that has left");
    const std::optional<std::uint32_t> seen = process->space.virtualAddressOf(address);
    if (!seen)
        return intern("a page table");
    const std::uint32_t pc = machine.processor(cpu).cpu.registers.r[ns32000::Pc];
    return places_.at(
        *seen, writing ? std::optional(pc) : std::nullopt,
        [&](const lab::Place& place) { return intern(phraseFor(place, runtime_.program)); });
}

} // namespace multimax::gui::model
