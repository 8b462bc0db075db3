#include "lab/analysis/sharing_profile.hpp"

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
    : computer_(computer), runtime_(job.runtime()), mostLines_(mostLines),
      lineBytes_(computer.settings.hardware.lineBytes), lineShift_(std::countr_zero(lineBytes_)),
      places_(runtime_) {
    state_.readers.resize(computer.machine.cpuCount());
    for (Reader& reader : state_.readers)
        reader.watchedAt.resize(ns32000::pageBytes / lineBytes_);
    computer.machine.observeEveryInstruction(this);
    computer.machine.observeBus(this);
}

SharingProfiler::~SharingProfiler() {
    computer_.machine.stopObserving(this);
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
    const umax::Process* process = runtime_.processOn(transaction.cpu);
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

    if (const Runtime::Span span = runtime_.span();
        transaction.invalidated != 0 && span.start && !span.stop)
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
        if (const umax::Process* process = runtime_.processOn(number))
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
    const std::uint32_t address = writer.space.virtualAddressOf(transaction.address).value_or(0);
    line.address = address & ~(lineBytes_ - 1);

    const std::uint32_t index = fieldFor(line, address, transaction.cpu);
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
    // Offsets are kept apart from names, of which there are then no more than the program has.
    FieldName wanted = places_.at(address, computer_.machine.cpu(cpu).pc(), [&](Place place) {
        const std::uint32_t offset = std::exchange(place.offset, 0);
        return FieldName{
            nameIndexOf(place ? nameOf(place, runtime_.program) : "(data with no label)", place),
            offset};
    });
    const auto find = [&] {
        return static_cast<std::uint32_t>(
            std::ranges::find_if(line.fields, [&](const FieldName& own) { return own == wanted; }) -
            line.fields.begin());
    };
    if (line.fields.size() >= mostFieldsInLine && find() == line.fields.size())
        wanted = {nameIndexOf("(further records in one line)"), 0};
    const std::uint32_t index = find();
    if (index == line.fields.size())
        line.fields.push_back({wanted, {}});
    return index;
}

std::uint32_t SharingProfiler::nameIndexOf(const std::string& name, const Place& place) {
    const auto [entry, isNew] = state_.nameIndex.try_emplace(name, state_.names.size());
    if (isNew)
        state_.names.push_back({name, {}, place});
    return entry->second;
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
            NamedSharing named = state_.names[field.name];
            named.sharing = field.sharing;
            named.place.offset = field.offset;
            if (named.place)
                named.name = nameOf(named.place, runtime_.program);
            shared.sharing += field.sharing;
            shared.fields.push_back(std::move(named));
        }
        rankNames(shared.fields);
        tables.lines.push_back(std::move(shared));
    }
    return tables;
}

} // namespace multimax::lab
