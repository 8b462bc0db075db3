#include "lab/live/names.hpp"

#include "lab/live/words.hpp"

namespace multimax::lab::live {
namespace {

constexpr std::size_t mostKnownPlaces = 200'000;

} // namespace

Names::Names(const Run& run)
    : run_(run), pageOfFrame_(run.computer.machine.memory.bytes.size() / ns32000::pageBytes) {
    if (const std::optional<Inspector>& inspector = run.job.save().inspector) {
        records_ = &inspector->records();
        stackTop_ = run.job.image()->symbol("stack_top");
    }
}

Names::Id Names::intern(const std::string& text) {
    const auto [entry, added] = ids_.emplace(text, static_cast<Id>(texts_.size()));
    if (added)
        texts_.push_back(text);
    return entry->second;
}

std::optional<std::uint32_t> Names::virtualAddress(const umax::Process& process,
                                                   hardware::PhysicalAddress address) {
    const std::uint32_t frame = address / ns32000::pageBytes;
    const auto guess = [&] { return pageOfFrame_[frame] | (address & ns32000::pageOffsetMask); };
    if (process.space.translate(guess()) == address)
        return guess();
    if (unmappedFrames_.contains({process.id, frame}))
        return std::nullopt;
    for (const auto& [start, page] : process.space.pages())
        if (start / ns32000::pageBytes < pageOfFrame_.size())
            pageOfFrame_[start / ns32000::pageBytes] = page;
    if (process.space.translate(guess()) == address)
        return guess();
    unmappedFrames_.emplace(process.id, frame);
    return std::nullopt;
}

// Bytes at the same offset in records of the same kind have the same name.
std::uint64_t Names::keyOf(const umax::AddressSpace& space, std::uint32_t address) const {
    if (records_ == nullptr || records_->empty() || address < records_->front().address ||
        address >= space.peek(stackTop_).value_or(0))
        return address;
    const Inspector::Record& record =
        *std::prev(std::ranges::upper_bound(*records_, address, {}, &Inspector::Record::address));
    // Sites are multiples of 4, which leaves room to tell agents from channels.
    const std::uint64_t kind = record.procedure ? *record.procedure + 1 : record.site + 2;
    return kind << 32 | (address - record.address);
}

std::string Names::describeByLabel(std::uint32_t address) const {
    const Executable& executable = run_.job.processes().executable;
    const std::string label = executable.describeAddress(address);
    if (label.empty())
        return address >= umax::layout::stackLimit ? "a private stack" : "unnamed memory";
    const std::string plain = label.substr(0, label.find('+'));
    for (const Section& section : executable.sections)
        if (section.kind == SectionKind::Text && address - section.address < section.size)
            return "the code at `" + plain + "`";
    // A large array must not make a name for each of its bytes.
    return "`" +
           (label.size() <= plain.size() + std::string_view("+0xfff").size() ? label : plain) + "`";
}

std::string Names::describe(std::uint32_t address) const {
    const std::optional<KernelView> kernel = run_.job.kernel();
    if (!kernel)
        return describeByLabel(address);
    if (address >= kernel->image.symbol("kernel_start") &&
        address < kernel->image.symbol("kernel_end"))
        return "the kernel's code";
    const std::string name = kernel->describe(address);
    if (name.starts_with("0x"))
        return "unnamed memory";
    const Executable& executable = run_.job.processes().executable;
    if (name != executable.describeAddress(address & ~3U))
        return possessive(name);
    const std::string label = executable.describeAddress(address);
    return "the kernel's " + label.substr(0, label.find('+'));
}

std::string_view Names::regionAt(unsigned cpu, hardware::PhysicalAddress address) {
    const umax::Process* process = run_.computer.system.scheduler().runningOn(cpu);
    const JoyceImage* image = run_.job.image();
    const std::optional<std::uint32_t> seen =
        process != nullptr ? virtualAddress(*process, address) : std::nullopt;
    if (!seen || image == nullptr)
        return "";
    return *seen < image->symbol("kernel_end")     ? "kernel code"
           : *seen < image->symbol("ready_queues") ? "kernel data"
           : *seen < image->codeAddress            ? "ready queues"
           : *seen < image->endAddress             ? "P-code"
           : *seen < umax::layout::stackLimit      ? "agents and channels"
                                                   : "private stacks";
}

Names::Id Names::at(unsigned cpu, hardware::PhysicalAddress address, bool writing) {
    if (!run_.computer.machine.memory.contains(address))
        return intern("the control card");
    const umax::Process* process = run_.computer.system.scheduler().runningOn(cpu);
    if (process == nullptr)
        return intern("memory of a process that has left");
    const std::optional<std::uint32_t> seen = virtualAddress(*process, address);
    if (!seen)
        return intern("a page table");
    const std::uint32_t pc = run_.computer.machine.processor(cpu).cpu.registers.r[ns32000::Pc];
    if (const JoyceImage* image = run_.job.image();
        writing && image != nullptr && image->setsUpRecordAt(pc))
        return intern("a new record on the program stack");
    if (known_.size() > mostKnownPlaces)
        known_.clear();
    const auto [entry, added] = known_.try_emplace(keyOf(process->space, *seen));
    if (added)
        entry->second = intern(describe(*seen));
    return entry->second;
}

} // namespace multimax::lab::live
