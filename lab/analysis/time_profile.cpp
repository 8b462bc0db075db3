#include "lab/analysis/time_profile.hpp"

#include "support/text.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

// The first clocks of a stretch, with the parts taken to pass one after another.
TimeParts firstClocks(TimeParts time, Clock clocks) {
    for (Clock* part : {&time.instructions, &time.misses, &time.busWaits, &time.lockWaits,
                        &time.idle, &time.shim}) {
        *part = std::min(*part, clocks);
        clocks -= *part;
    }
    return time;
}

void rankRows(std::vector<TimeRow>& rows) {
    std::erase_if(rows, [](const TimeRow& row) { return row.time.total() == 0; });
    std::ranges::stable_sort(rows, std::greater{},
                             [](const TimeRow& row) { return row.time.total(); });
}

} // namespace

TimeParts& TimeParts::operator+=(const TimeParts& other) {
    instructions += other.instructions;
    misses += other.misses;
    busWaits += other.busWaits;
    lockWaits += other.lockWaits;
    idle += other.idle;
    shim += other.shim;
    return *this;
}

TimeProfiler::TimeProfiler(Computer& computer, Job& job)
    : computer_(computer), job_(job), runtime_(job.runtime()),
      routines_(job.processes().executable),
      schedulingPlace_(static_cast<std::uint32_t>(runtime_.program.lines.spans.size())),
      idlePlace_(schedulingPlace_ + 1), linelessPlace_(schedulingPlace_ + 2),
      switchingRoutine_(static_cast<std::uint32_t>(routines_.all.size())),
      absentRoutine_(switchingRoutine_ + 1) {
    state_.totals.places.resize(linelessPlace_ + 1);
    state_.totals.routines.resize(absentRoutine_ + 1);
    for (unsigned n = 0; n < job.processors(); ++n)
        state_.lanes.push_back({{0, {}, schedulingPlace_, 0},
                                job.processes().startedAt,
                                schedulingPlace_,
                                job.processes().firstCpu + n});
    for (unsigned cpu = 0; cpu < computer.machine.cpuCount(); ++cpu)
        state_.shim.emplace_back().catchUp(computer, cpu);
    state_.start = job.programStart().value_or(state_.start);
    computer.machine.observeEveryInstruction(this);
}

TimeProfiler::~TimeProfiler() {
    computer_.machine.stopObserving(this);
}

inline void TimeProfiler::count(Totals& totals, const Stretch& stretch, Clock stop) const {
    TimeParts time = stretch.time;
    const Clock end = stretch.start + time.total();
    if (stretch.start < state_.start || end > stop) [[unlikely]] {
        const Clock from = std::max(stretch.start, state_.start);
        const Clock to = std::min(end, stop);
        if (from >= to)
            return;
        time = firstClocks(time, to - from);
    }
    totals.places[stretch.place] += time;
    totals.routines[stretch.routine] += time;
}

void TimeProfiler::countGap(Totals& totals, const Lane& lane, const ShimClock::Gap& gap,
                            Clock stop) const {
    const Clock left = lane.until + gap.call;
    count(totals, {lane.until, {.shim = gap.call}, lane.last.place, lane.last.routine}, stop);
    count(totals, {left, {.idle = gap.absent}, idlePlace_, absentRoutine_}, stop);
    count(totals, {left + gap.absent, {.shim = gap.switching}, schedulingPlace_, switchingRoutine_},
          stop);
}

void TimeProfiler::executed(const Executed& instruction) {
    const unsigned cpu = instruction.processor.number;
    const ns32000::Registers& registers = instruction.processor.cpu.registers;
    const umax::Process* process = runtime_.processOn(cpu);
    const std::optional<unsigned> number =
        process != nullptr ? runtime_.processorOf(*process) : std::nullopt;
    if (!number || *number >= state_.lanes.size())
        return state_.shim[cpu].catchUp(computer_, cpu);
    if (state_.stop == UINT64_MAX) {
        const Runtime::Span span = runtime_.span();
        state_.start = span.start.value_or(UINT64_MAX);
        state_.stop = span.stop.value_or(UINT64_MAX);
    }

    Lane& lane = state_.lanes[*number];
    count(state_.totals, lane.last, state_.stop);
    // While a sleeper's laps are reported, the lane is ahead of the CPU's clock.
    const Clock began = instruction.processor.cpu.clock - instruction.clocks;
    if (began > lane.until) [[unlikely]] {
        const bool newProcess = lane.process != process->id || lane.cpu != cpu;
        countGap(state_.totals, lane,
                 state_.shim[cpu].explain(computer_, cpu, began - lane.until, newProcess),
                 state_.stop);
        state_.shim[cpu].catchUp(computer_, cpu);
        lane.until = began;
    }
    lane.cpu = cpu;
    lane.process = process->id;

    Stretch& stretch = lane.last;
    const CodeRoles& code = runtime_.code();
    const unsigned roles = code.at(instruction.address);
    const Clock clocks = instruction.clocks * instruction.times;
    stretch.start = lane.until;
    lane.until += clocks;
    if (!routines_.all[stretch.routine].contains(instruction.address))
        stretch.routine = routines_.indexAt(instruction.address);
    if ((roles & (CodeRoles::StartsScheduling | CodeRoles::InIdleLoop)) != 0)
        lane.nextPlace = schedulingPlace_;
    const std::optional<Site> own = code.siteOf(instruction.address);
    stretch.place = own ? placeAt(*own, lane.nextPlace) : lane.nextPlace;
    if ((roles & CodeRoles::InIdleLoop) != 0) {
        stretch.place = idlePlace_;
        stretch.time = {.idle = clocks};
    } else if ((roles & CodeRoles::InLockLoop) != 0 && registers.test(ns32000::psr::flag)) {
        stretch.time = {.lockWaits = clocks};
    } else {
        // A sleeper's laps have no wait states.
        stretch.time = {clocks - instruction.memoryClocks - instruction.busWaitClocks,
                        instruction.memoryClocks, instruction.busWaitClocks};
    }

    // Dispatching belongs to the operation before.
    if (const std::optional<Site> next = code.siteAfter(instruction.address, registers))
        lane.nextPlace = placeAt(*next, stretch.place);
}

// Control mostly stays in a span or goes on to the next, which saves the search.
std::uint32_t TimeProfiler::placeAt(Site site, std::uint32_t likely) const {
    const LineTable& lines = runtime_.program.lines;
    for (const std::uint32_t index : {likely, likely + 1})
        if (index < lines.spans.size() && site - lines.spans[index].start < lines.spans[index].size)
            return index;
    const LineSpan* span = lines.spanAt(site);
    return span != nullptr ? static_cast<std::uint32_t>(span - lines.spans.data()) : linelessPlace_;
}

TimeTables TimeProfiler::tables() const {
    TimeTables tables;
    tables.processors = job_.processors();
    tables.programClocks = job_.statistics().program.clocks;
    if (tables.programClocks == 0)
        return tables;

    const Clock stop = state_.start + tables.programClocks;
    Totals totals = state_.totals;
    for (const Lane& lane : state_.lanes) {
        count(totals, lane.last, stop);
        if (lane.until >= stop)
            continue;
        const umax::Process* process = computer_.system.scheduler().runningOn(lane.cpu);
        const Clock end = std::max(stop, computer_.machine.processor(lane.cpu).cpu.clock);
        const bool newProcess = process != nullptr && process->id != lane.process;
        countGap(totals, lane,
                 state_.shim[lane.cpu].explain(computer_, lane.cpu, end - lane.until, newProcess),
                 stop);
    }

    for (std::size_t n = 0; n < routines_.all.size(); ++n)
        tables.routines.push_back({routines_.all[n].name, totals.routines[n]});
    tables.routines.push_back({"(switching processes)", totals.routines[switchingRoutine_]});
    tables.routines.push_back({"(no process)", totals.routines[absentRoutine_]});
    rankRows(tables.routines);
    for (const TimeRow& row : tables.routines)
        tables.whole += row.time;
    if (!runtime_.program.lines.spans.empty())
        addLineRows(tables, totals);
    if (!runtime_.program.procedures.empty())
        addProcedureRows(tables, totals);
    return tables;
}

void TimeProfiler::addLineRows(TimeTables& tables, const Totals& totals) const {
    const LineTable& table = runtime_.program.lines;
    std::map<SourceLine, TimeParts> lines;
    for (std::size_t n = 0; n < table.spans.size(); ++n)
        if (totals.places[n].total() != 0)
            lines[table.spans[n].line] += totals.places[n];
    std::vector<std::vector<std::string_view>> texts;
    texts.reserve(table.files.size());
    for (const SourceFile& file : table.files)
        texts.push_back(splitLines(file.text));
    for (const auto& [where, time] : lines) {
        const std::vector<std::string_view>& text = texts[where.file];
        tables.lines.push_back(
            {table.placeOf(where), time, where.file, where.line,
             std::string(where.line - 1 < text.size() ? trimmed(text[where.line - 1]) : "")});
    }
    addOtherRows(tables.lines, totals);
}

void TimeProfiler::addProcedureRows(TimeTables& tables, const Totals& totals) const {
    const DebugInfo& program = runtime_.program;
    std::map<const Procedure*, TimeParts> procedures;
    for (std::size_t n = 0; n < program.lines.spans.size(); ++n)
        if (const Procedure* procedure = program.procedureAt(program.lines.spans[n].start))
            procedures[procedure] += totals.places[n];
    std::map<std::string_view, unsigned> namesakes;
    for (const Procedure& procedure : program.procedures)
        ++namesakes[procedure.name];
    for (const auto& [procedure, time] : procedures) {
        const bool needsPlace = namesakes[procedure->name] > 1;
        tables.procedures.push_back(
            {procedure->name + (needsPlace ? ", " + program.lines.placeAt(procedure->start) : ""),
             time});
    }
    addOtherRows(tables.procedures, totals);
}

void TimeProfiler::addOtherRows(std::vector<TimeRow>& rows, const Totals& totals) const {
    const bool hasTasks = language().hasTasks;
    rows.push_back(
        {hasTasks ? "(scheduling)" : "(switching processes)", totals.places[schedulingPlace_]});
    rows.push_back({hasTasks ? "(idling)" : "(no process)", totals.places[idlePlace_]});
    rows.push_back({"(code with no line)", totals.places[linelessPlace_]});
    rankRows(rows);
}

} // namespace multimax::lab
