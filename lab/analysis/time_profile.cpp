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

std::string withoutMargins(std::string_view text) {
    const std::size_t first = text.find_first_not_of(" \t");
    return first == std::string_view::npos
               ? ""
               : std::string(text.substr(first, text.find_last_not_of(" \t") + 1 - first));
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
    : computer_(computer), job_(job), inspector_(job.inspector()), code_(job),
      schedulingPlace_(static_cast<std::uint32_t>(code_.places.size())),
      idlePlace_(schedulingPlace_ + 1),
      switchingRoutine_(static_cast<std::uint32_t>(code_.routines.size())),
      absentRoutine_(switchingRoutine_ + 1) {
    state_.totals.places.resize(idlePlace_ + 1);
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
    const umax::Process* process = computer_.system.scheduler().runningOn(cpu);
    // The master is no Joyce processor: it waits while the program runs.
    const std::size_t number = process == nullptr || process->job.get() != &job_.processes()
                                   ? SIZE_MAX
                               : inspector_ != nullptr ? process->numberInJob - 1
                                                       : cpu - job_.processes().firstCpu;
    if (number >= state_.lanes.size())
        return state_.shim[cpu].catchUp(computer_, cpu);
    if (inspector_ != nullptr && state_.stop == UINT64_MAX) {
        state_.start = inspector_->startedAt.value_or(UINT64_MAX);
        state_.stop = inspector_->stoppedAt.value_or(UINT64_MAX);
    }

    Lane& lane = state_.lanes[number];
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
    const unsigned roles = code_.rolesAt(instruction.address);
    const Clock clocks = instruction.clocks * instruction.times;
    stretch.start = lane.until;
    lane.until += clocks;
    if (!code_.routines[stretch.routine].contains(instruction.address))
        stretch.routine = code_.routineAt(instruction.address);
    if ((roles & (CodeMap::StartsScheduling | CodeMap::InIdleLoop)) != 0)
        lane.nextPlace = schedulingPlace_;
    stretch.place = lane.nextPlace;
    if ((roles & CodeMap::InIdleLoop) != 0) {
        stretch.place = idlePlace_;
        stretch.time = {.idle = clocks};
    } else if ((roles & CodeMap::InLock) != 0 && registers.test(ns32000::psr::flag)) {
        stretch.time = {.lockWaits = clocks};
    } else {
        // A sleeper's laps have no wait states.
        stretch.time = {clocks - instruction.memoryClocks - instruction.busWaitClocks,
                        instruction.memoryClocks, instruction.busWaitClocks};
    }

    // r7 can be trusted only as a handler is entered, so dispatching belongs to the one before.
    if ((code_.rolesAt(registers.r[ns32000::Pc]) & CodeMap::StartsOperation) != 0)
        lane.nextPlace = code_.placeAt(registers.r[7]).value_or(schedulingPlace_);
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

    for (std::size_t n = 0; n < code_.routines.size(); ++n)
        tables.routines.push_back({code_.routines[n].name, totals.routines[n]});
    tables.routines.push_back({"(switching processes)", totals.routines[switchingRoutine_]});
    tables.routines.push_back({"(no process)", totals.routines[absentRoutine_]});
    rankRows(tables.routines);
    for (const TimeRow& row : tables.routines)
        tables.whole += row.time;
    if (inspector_ != nullptr)
        addJoyceRows(tables, totals);
    return tables;
}

void TimeProfiler::addJoyceRows(TimeTables& tables, const Totals& totals) const {
    const joyce::Compilation& compilation = *job_.program().joyce();
    const joyce::Program& program = compilation.program;
    std::map<std::pair<std::uint32_t, std::uint32_t>, TimeParts> lines;
    std::map<const joyce::AgentInfo*, TimeParts> procedures;
    for (std::size_t n = 0; n < code_.places.size(); ++n) {
        const CodeMap::Place& place = code_.places[n];
        if (totals.places[n].total() != 0) {
            lines[{place.file, place.line}] += totals.places[n];
            procedures[place.procedure] += totals.places[n];
        }
    }

    std::vector<std::vector<std::string_view>> texts(program.files.size());
    for (std::size_t n = 0; n < std::min(texts.size(), compilation.sources.size()); ++n)
        texts[n] = splitLines(compilation.sources[n]);
    for (const auto& [place, time] : lines) {
        const auto [file, line] = place;
        tables.lines.push_back(
            {fmt::format("{}:{}", program.files[file], line), time, file, line,
             line - 1 < texts[file].size() ? withoutMargins(texts[file][line - 1]) : ""});
    }

    std::map<std::string_view, unsigned> namesakes;
    for (const joyce::AgentInfo& procedure : program.agents)
        ++namesakes[procedure.name];
    for (const auto& [procedure, time] : procedures) {
        std::string name = procedure->name;
        if (namesakes[procedure->name] > 1) {
            const joyce::LineEntry& heading = program.lineAt(procedure->address);
            name += fmt::format(", {}:{}", program.files[heading.file], heading.line);
        }
        tables.procedures.push_back({name, time});
    }

    for (std::vector<TimeRow>* rows : {&tables.lines, &tables.procedures}) {
        rows->push_back({"(scheduling)", totals.places[schedulingPlace_]});
        rows->push_back({"(idling)", totals.places[idlePlace_]});
        rankRows(*rows);
    }
}

} // namespace multimax::lab
