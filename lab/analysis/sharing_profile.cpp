#include "lab/analysis/sharing_profile.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

// A line on the program stack can pass through any number of records.
constexpr std::size_t mostFieldsInLine = 80;

void rankNames(std::vector<NamedSharing>& names) {
    std::ranges::stable_sort(names, std::greater{},
                             [](const NamedSharing& named) { return named.sharing.invalidations; });
}

} // namespace

Sharing& Sharing::operator+=(const Sharing& other) {
    invalidations += other.invalidations;
    trueSharing += other.trueSharing;
    falseSharing += other.falseSharing;
    writers |= other.writers;
    losers |= other.losers;
    return *this;
}

SharingProfiler::SharingProfiler(Computer& computer, Job& job, std::size_t mostLines)
    : computer_(computer), job_(job), mostLines_(mostLines),
      lineBytes_(computer.settings.hardware.lineBytes), lineShift_(std::countr_zero(lineBytes_)) {
    state_.readers.resize(computer.machine.cpuCount());
    for (Reader& reader : state_.readers)
        reader.watchedAt.resize(ns32000::pageBytes / lineBytes_);
    computer.machine.observeEveryInstruction(this);
    computer.machine.observeBus(this);
}

SharingProfiler::~SharingProfiler() {
    computer_.machine.stopObserving(this);
}

const umax::Process* SharingProfiler::ownProcessOn(unsigned cpu) const {
    const umax::Process* process = computer_.system.scheduler().runningOn(cpu);
    return process != nullptr && process->job.get() == &job_.processes() ? process : nullptr;
}

SharingProfiler::Bytes SharingProfiler::bytesAt(std::uint32_t address, std::uint32_t count) const {
    Bytes bytes;
    for (std::uint32_t n = 0; n < count; ++n)
        bytes[(address + n) & (lineBytes_ - 1)] = true;
    return bytes;
}

void SharingProfiler::transacted(const Transaction& transaction) {
    using Access = Transaction::Kind;
    const auto found = state_.lines.find(transaction.address >> lineShift_);
    if (found == state_.lines.end() && transaction.invalidated == 0)
        return;
    const umax::Process* process = ownProcessOn(transaction.cpu);
    if (process == nullptr || transaction.kind == Access::ControlCard)
        return;

    if (found != state_.lines.end() && !found->second.losses.empty()) {
        Line& line = found->second;
        const Bytes bytes = bytesAt(transaction.address, transaction.bytes);
        if (const auto own = std::ranges::find(line.losses, transaction.cpu, &Loss::cpu);
            own != line.losses.end()) {
            if (transaction.kind == Access::Read)
                setRefetched(line, *own, true);
            use(line, *own, bytes);
        }
        if (transaction.kind != Access::Read) {
            // A CPU that loses the line again has had its chance to use what was written before.
            const auto losesAgain = [&](const Loss& loss) {
                return (transaction.invalidated >> loss.cpu & 1) != 0;
            };
            for (Loss& loss : line.losses) {
                if (losesAgain(loss))
                    setRefetched(line, loss, false);
                else if (loss.cpu != transaction.cpu)
                    loss.written |= bytes;
            }
            std::erase_if(line.losses, losesAgain);
        }
    }

    const Inspector* inspector = job_.inspector();
    if (transaction.invalidated != 0 &&
        (inspector == nullptr || (inspector->startedAt && !inspector->stoppedAt)))
        countInvalidations(transaction, *process);
}

void SharingProfiler::executed(const Executed& instruction) {
    const unsigned number = instruction.processor.number;
    const ns32000::Cpu& cpu = instruction.processor.cpu;
    Reader& reader = state_.readers[number];
    // The registers noted are stale after the shim has acted, and a trap reads nothing.
    if (reader.watched != 0 && reader.before[ns32000::Pc] == instruction.address &&
        (cpu.registers.r[ns32000::Pc] != instruction.address || cpu.stringUnfinished) &&
        cpu.lastStepped().opcode != nullptr)
        if (const umax::Process* process = ownProcessOn(number))
            for (const OperandReads::Read read : OperandReads(cpu, reader.before, process->space))
                readInCache(number, process->space, read);
    reader.before = cpu.registers.r;
}

// Only a line that has been fetched again counts. That also leaves out a sleeper's last reads,
// which are reported after the write that wakes it.
void SharingProfiler::readInCache(unsigned cpu, const umax::AddressSpace& space,
                                  OperandReads::Read read) {
    for (std::uint32_t part = 0; read.bytes > 0; read.address += part, read.bytes -= part) {
        part = std::min(read.bytes, lineBytes_ - (read.address & (lineBytes_ - 1)));
        const std::uint32_t inPage = read.address & ns32000::pageOffsetMask;
        if (state_.readers[cpu].watchedAt[inPage >> lineShift_] == 0)
            continue;
        const std::optional<std::uint32_t> physical = space.translate(read.address);
        const auto found =
            physical ? state_.lines.find(*physical >> lineShift_) : state_.lines.end();
        if (found == state_.lines.end())
            continue;
        Line& line = found->second;
        const auto loss = std::ranges::find(line.losses, cpu, &Loss::cpu);
        if (loss != line.losses.end() && loss->refetched)
            use(line, *loss, bytesAt(read.address, part));
    }
}

// Removes the loss if that settles it.
void SharingProfiler::use(Line& line, Loss& loss, const Bytes& bytes) {
    const bool isTrue = (loss.written & bytes).any();
    Field& field = line.fields[loss.field];
    for (Sharing* sharing : {&field.sharing, &state_.names[field.name].sharing}) {
        sharing->falseSharing -= loss.touched ? 1 : 0;
        ++(isTrue ? sharing->trueSharing : sharing->falseSharing);
    }
    loss.touched = true;
    if (isTrue) {
        setRefetched(line, loss, false);
        loss = line.losses.back();
        line.losses.pop_back();
    }
}

void SharingProfiler::setRefetched(const Line& line, Loss& loss, bool refetched) {
    const int change = int{refetched} - int{std::exchange(loss.refetched, refetched)};
    Reader& reader = state_.readers[loss.cpu];
    reader.watched += change;
    reader.watchedAt[(line.address & ns32000::pageOffsetMask) >> lineShift_] += change;
}

void SharingProfiler::countInvalidations(const Transaction& transaction,
                                         const umax::Process& writer) {
    const std::uint32_t number = transaction.address >> lineShift_;
    if (state_.lines.size() >= mostLines_ && !state_.lines.contains(number))
        forgetQuietLines();
    Line& line = state_.lines[number];
    const std::uint32_t address = virtualAddress(writer.space, transaction.address);
    line.address = address & ~(lineBytes_ - 1);

    const std::uint32_t index = fieldFor(line, address & ~3U, transaction.cpu);
    const Sharing added{static_cast<std::uint64_t>(std::popcount(transaction.invalidated)), 0, 0,
                        std::uint64_t{1} << transaction.cpu, transaction.invalidated};
    line.fields[index].sharing += added;
    state_.names[line.fields[index].name].sharing += added;
    line.invalidations += added.invalidations;
    line.latest = state_.invalidations += added.invalidations;
    const Bytes written = bytesAt(transaction.address, transaction.bytes);
    for (std::uint64_t rest = transaction.invalidated; rest != 0; rest &= rest - 1)
        line.losses.push_back({static_cast<unsigned>(std::countr_zero(rest)), index, written});
}

// Keeps the busiest quarter, and the most recent quarter so that a newcomer can rise.
void SharingProfiler::forgetQuietLines() {
    std::vector<std::pair<std::uint32_t, Line*>> quiet;
    quiet.reserve(state_.lines.size());
    for (auto& [number, line] : state_.lines)
        quiet.emplace_back(number, &line);
    const auto keepHighest = [&](auto rank) {
        std::ranges::sort(quiet, {}, [&](const auto& entry) { return rank(*entry.second); });
        quiet.resize(quiet.size() - mostLines_ / 4);
    };
    keepHighest([](const Line& line) { return std::pair(line.invalidations, line.latest); });
    keepHighest([](const Line& line) { return line.latest; });
    for (const auto& [number, line] : quiet) {
        for (Loss& loss : line->losses)
            setRefetched(*line, loss, false);
        state_.forgotten += line->invalidations;
        state_.lines.erase(number);
    }
}

std::uint32_t SharingProfiler::fieldFor(Line& line, std::uint32_t address, unsigned cpu) {
    std::array<std::uint32_t, 3> key{address};
    bool isNewRecord = false;
    if (const JoyceImage* image = job_.image(); image != nullptr && address >= image->endAddress) {
        const std::uint32_t pc = computer_.machine.cpu(cpu).registers.r[ns32000::Pc];
        isNewRecord = image->setsUpRecordAt(pc);
        const std::vector<Inspector::Record>& records = job_.inspector()->records();
        const auto after =
            std::ranges::upper_bound(records, address, {}, &Inspector::Record::address);
        if (isNewRecord)
            key = {};
        else if (after != records.begin())
            key = {address, after[-1].address, after[-1].site};
    }
    if (const auto known = std::ranges::find(line.words, key, &KnownWord::key);
        known != line.words.end())
        return known->field;

    const std::optional<KernelView> kernel = job_.kernel();
    const std::uint32_t field =
        fieldNamed(line, isNewRecord ? "program stack: a new record being set up"
                         : kernel    ? kernel->describe(address)
                                     : job_.processes().executable.describeAddress(address));
    if (line.words.size() == mostFieldsInLine)
        line.words.clear();
    line.words.push_back({key, field});
    return field;
}

// Offsets are kept apart from names, of which there are then no more than the program has.
std::uint32_t SharingProfiler::fieldNamed(Line& line, std::string name) {
    std::uint32_t offset = 0;
    if (const std::size_t plus = name.rfind("+0x");
        plus != std::string::npos && name.find(' ') == std::string::npos) {
        offset = static_cast<std::uint32_t>(std::strtoul(&name[plus + 1], nullptr, 16));
        name.resize(plus);
    }
    const auto indexOf = [&](const std::string& text) {
        const auto [entry, isNew] = state_.nameIndex.try_emplace(text, state_.names.size());
        if (isNew)
            state_.names.push_back({text, {}});
        return entry->second;
    };
    const auto find = [&](std::uint32_t index) {
        return std::ranges::find_if(line.fields, [&](const Field& field) {
            return field.name == index && field.offset == offset;
        });
    };
    std::uint32_t index = indexOf(name.empty() ? "(data with no label)" : name);
    if (find(index) == line.fields.end() && line.fields.size() >= mostFieldsInLine) {
        index = indexOf("(further records in one line)");
        offset = 0;
    }
    const auto field = static_cast<std::uint32_t>(find(index) - line.fields.begin());
    if (field == line.fields.size())
        line.fields.push_back({index, offset, {}});
    return field;
}

std::uint32_t SharingProfiler::virtualAddress(const umax::AddressSpace& space,
                                              std::uint32_t physical) {
    const std::uint32_t frame = physical >> ns32000::pageShift;
    const std::uint32_t offset = physical & ns32000::pageOffsetMask;
    pageOfFrame_.resize(std::max<std::size_t>(pageOfFrame_.size(), frame + 1));
    if (space.translate(pageOfFrame_[frame] | offset) != physical) {
        for (const auto& [start, page] : space.pages()) {
            if (!computer_.machine.memory.contains(start))
                continue;
            const std::uint32_t other = start >> ns32000::pageShift;
            pageOfFrame_.resize(std::max<std::size_t>(pageOfFrame_.size(), other + 1));
            pageOfFrame_[other] = page;
        }
    }
    return pageOfFrame_[frame] | offset;
}

SharingTables SharingProfiler::tables(std::size_t mostLines) const {
    SharingTables tables;
    tables.forgotten = state_.forgotten;
    for (const NamedSharing& named : state_.names) {
        tables.whole += named.sharing;
        if (named.sharing.invalidations != 0)
            tables.names.push_back(named);
    }
    rankNames(tables.names);

    std::vector<std::pair<std::uint32_t, const Line*>> ranked;
    ranked.reserve(state_.lines.size());
    for (const auto& [number, line] : state_.lines)
        ranked.emplace_back(number, &line);
    const std::size_t count = std::min(mostLines, ranked.size());
    std::ranges::partial_sort(
        ranked, ranked.begin() + static_cast<std::ptrdiff_t>(count), {},
        [](const auto& entry) { return std::pair(~entry.second->invalidations, entry.first); });
    for (const auto& [number, line] : std::span(ranked).first(count)) {
        SharedLine shared{number << lineShift_, line->address, {}, {}};
        for (const Field& field : line->fields) {
            const std::string& name = state_.names[field.name].name;
            shared.sharing += field.sharing;
            shared.fields.push_back(
                {field.offset == 0 ? name : fmt::format("{}+{:#x}", name, field.offset),
                 field.sharing});
        }
        rankNames(shared.fields);
        tables.lines.push_back(std::move(shared));
    }
    return tables;
}

} // namespace multimax::lab
