#include "ui/gui/model/recorder.hpp"

namespace multimax::gui::model {
namespace {

constexpr std::size_t entriesInSnapshot = 4096;

} // namespace

Recorder::Recorder(lab::Debugger& debugger)
    : names(debugger.run()), profiler(debugger.run().computer, debugger.run().job),
      debugger_(debugger), machine_(debugger.run().machine()), state_(initialState()),
      initialProfile_(profiler.save()), cpusSeen_(debugger.run().job.processors()) {
    debugger.run().job.runtime().listen(this);
    machine_.observeEveryInstruction(this);
    machine_.observeBus(this);
    debugger.addCompanion(this);
}

Recorder::~Recorder() {
    debugger_.removeCompanion(this);
    machine_.stopObserving(this);
    debugger_.run().job.runtime().stopListening(this);
}

Recorder::State Recorder::initialState() const {
    const unsigned cpus = machine_.cpuCount();
    std::vector<std::uint64_t> misses(cpus);
    for (unsigned cpu = 0; cpu < cpus; ++cpu)
        misses[cpu] = machine_.processor(cpu).counters.misses;
    return {Log<BusRecord>(mostTransactions),
            Log<Slice>(mostSlices),
            std::vector<Slice>(cpus),
            {},
            CacheHeat(cpus, machine_.processor(0).cache.slotCount()),
            std::vector<lab::OperandReads::Registers>(cpus),
            misses,
            machine_.bus.counters.dataCycles,
            debugger_.run().job.programStart(),
            std::nullopt};
}

lab::Companion::Saved Recorder::save() const {
    State kept{state_.transactions.tail(entriesInSnapshot),
               state_.slices.tail(entriesInSnapshot),
               state_.open,
               state_.load,
               state_.heat,
               state_.registers,
               state_.misses,
               state_.dataCycles,
               state_.start,
               state_.stop};
    constexpr std::size_t bytesPerSharedLine = 400; // with its fields and losses, roughly
    const std::size_t bytes = entriesInSnapshot * (sizeof(BusRecord) + sizeof(Slice)) +
                              LoadHistory::mostIntervals * sizeof(Traffic) + state_.heat.bytes() +
                              profiler.sharing.save().lines.size() * bytesPerSharedLine;
    return {std::pair(std::move(kept), profiler.save()), bytes};
}

void Recorder::restore(const std::any& saved, Clock /*clock*/) {
    missed_.clear();
    const auto* both = std::any_cast<std::pair<State, lab::Profiler::Snapshot>>(&saved);
    if (both == nullptr) {
        state_ = initialState();
        profiler.restore(initialProfile_);
        return;
    }
    State restored = both->first;
    state_.transactions.rewind(restored.transactions);
    state_.slices.rewind(restored.slices);
    restored.transactions = std::move(state_.transactions);
    restored.slices = std::move(state_.slices);
    state_ = std::move(restored);
    profiler.restore(both->second);
}

void Recorder::transacted(const Transaction& transaction) {
    const std::uint64_t cycles = machine_.bus.counters.dataCycles -
                                 std::exchange(state_.dataCycles, machine_.bus.counters.dataCycles);
    if (!state_.start || state_.stop)
        return;
    BusRecord record{transaction,
                     names.at(transaction.cpu, transaction.address,
                              transaction.kind == Transaction::Kind::Write),
                     static_cast<std::uint32_t>(cycles)};
    const hardware::Processor& processor = machine_.processor(transaction.cpu);
    const std::uint32_t line = processor.cache.lineOf(transaction.address);
    const std::uint32_t slot = processor.cache.slotOf(line);

    // A read that goes past the cache, as the MMU's do, is not counted as a miss.
    if (std::exchange(state_.misses[transaction.cpu], processor.counters.misses) !=
            processor.counters.misses &&
        processor.cache.present()) {
        CacheHeat::Cell& cell = state_.heat.change(transaction.cpu, slot);
        ++cell.misses;
        record.fills = true;
        record.refetch = std::exchange(cell.lostLine, hardware::Cache::noLine) == line;
        missed_.push_back(line);
    }
    for (std::uint64_t losers = transaction.invalidated; losers != 0; losers &= losers - 1) {
        CacheHeat::Cell& cell = state_.heat.change(std::countr_zero(losers), slot);
        ++cell.invalidations;
        cell.lostLine = line;
    }
    state_.transactions.add(record);
    cpusSeen_ = std::max(cpusSeen_, transaction.cpu + 1);
    state_.load.at(transaction.requested - std::min(transaction.requested, *state_.start))
        .add(transaction, record.dataCycles);
}

inline void Recorder::countHit(const hardware::Processor& processor,
                               const umax::AddressSpace& space, std::uint32_t address) {
    std::optional<std::uint32_t> physical = processor.cpu.recentTranslation(address);
    if (!physical)
        physical = space.translate(address);
    if (!physical || !processor.cpu.holds(*physical))
        return;
    const std::uint32_t line = processor.cache.lineOf(*physical);
    if (std::ranges::find(missed_, line) == missed_.end())
        ++state_.heat.change(processor.number, processor.cache.slotOf(line)).hits;
}

void Recorder::executed(const Executed& instruction) {
    const unsigned number = instruction.processor.number;
    const ns32000::Cpu& cpu = instruction.processor.cpu;
    lab::OperandReads::Registers& before = state_.registers[number];
    const umax::Process* process = debugger_.run().computer.system.scheduler().runningOn(number);
    if (recording() && process != nullptr) {
        countHit(instruction.processor, process->space, instruction.address);
        // The registers noted are stale after the shim has acted.
        if (before[ns32000::Pc] == instruction.address && cpu.lastStepped().opcode != nullptr)
            for (const lab::OperandReads::Read read :
                 lab::OperandReads(cpu, before, process->space))
                countHit(instruction.processor, process->space, read.address);
    }
    before = cpu.registers.r;
    state_.misses[number] = instruction.processor.counters.misses;
    missed_.clear();
}

void Recorder::closeSlice(unsigned cpu, Clock clock) {
    Slice slice = std::exchange(state_.open[cpu], {});
    slice.end = clock;
    if (slice.serial != 0)
        state_.slices.add(slice);
}

void Recorder::happened(const lab::KernelEvent& event) {
    using Event = lab::KernelEvent::Kind;
    if (event.kind == Event::Started) {
        state_.start = event.clock;
    } else if (event.kind == Event::Stopped && !state_.stop) {
        state_.stop = event.clock;
        for (unsigned cpu = 0; cpu < machine_.cpuCount(); ++cpu)
            closeSlice(cpu, event.clock);
    } else if (event.kind == Event::Left || event.kind == Event::PollFailed) {
        closeSlice(event.cpu, event.clock);
    } else if (event.kind == Event::Selected && !state_.stop) {
        closeSlice(event.cpu, event.clock);
        if (const std::optional<lab::TaskIdentity> task = debugger_.runtime().taskAt(event.agent)) {
            const auto procedure = static_cast<std::uint32_t>(
                task->procedure - debugger_.debugInfo().procedures.data());
            state_.open[event.cpu] = {event.clock, event.clock, task->serial, procedure, event.cpu};
        }
    }
}

double Recorder::utilization(std::uint64_t dataCycles, Clock clocks) const {
    return hardware::busLoad(machine_.settings, dataCycles, machine_.time.microseconds(clocks));
}

Flow Recorder::flow() const {
    const unsigned cpus = machine_.cpuCount();
    Flow flow{0,
              {},
              std::vector<Traffic>(cpus),
              std::vector<Traffic>(machine_.settings.banks),
              std::vector<std::uint64_t>(cpus)};
    const Log<BusRecord>& log = state_.transactions;
    Clock earliest = end();
    for (std::uint64_t n = log.next() - std::min(log.entries().size(), entriesInSnapshot);
         n < log.next(); ++n) {
        const BusRecord& record = log[n];
        earliest = std::min(earliest, record.requested);
        flow.whole.add(record, record.dataCycles);
        flow.cpus[record.cpu].add(record, record.dataCycles);
        if (record.kind != Transaction::Kind::ControlCard)
            flow.banks[machine_.bus.bankOf(record.address)].add(record, record.dataCycles);
        for (std::uint64_t losers = record.invalidated; losers != 0; losers &= losers - 1)
            ++flow.linesLost[std::countr_zero(losers)];
    }
    flow.clocks = end() - earliest;
    return flow;
}

} // namespace multimax::gui::model
