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

std::optional<std::uint32_t> Names::seenBy(unsigned cpu, hardware::PhysicalAddress address) const {
    const umax::Process* process = runtime_.processOn(cpu);
    return process != nullptr ? process->space.virtualAddressOf(address) : std::nullopt;
}

std::string_view Names::regionAt(unsigned cpu, hardware::PhysicalAddress address) const {
    const std::optional<std::uint32_t> seen = seenBy(cpu, address);
    return seen ? runtime_.regionOf(*seen) : "";
}

std::vector<std::string> Names::inLine(unsigned cpu, hardware::PhysicalAddress start) {
    std::vector<std::string> names{text(at(cpu, start))};
    const std::optional<std::uint32_t> seen = seenBy(cpu, start);
    if (!seen)
        return names;
    lab::Place last = runtime_.placeOf(*seen);
    for (std::uint32_t byte = 1; byte < run_.computer.machine.settings.lineBytes; ++byte) {
        const lab::Place place = runtime_.placeOf(*seen + byte);
        last.offset = place.offset; // further into one variable is nothing new
        if (std::exchange(last, place) != place)
            if (std::string name = phraseFor(place, runtime_.program); name != names.back())
                names.push_back(std::move(name));
    }
    return names;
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
