#include "lab/monitor/debugger.hpp"

#include "support/errors.hpp"
#include "support/spelling.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace multimax::lab {

Debugger::Debugger(const GuestProgram& program, RunRequest request, const HistoryLimits& limits)
    : limits_(limits), run_(program, replayable(std::move(request))), tracker_(run_),
      history_(limits.bytes), programStart_(run_.job.programStart()) {
    run_.advanceTo(now().clock); // gives the first process its CPU
    furthest_ = now().clock;
    takeSnapshot(true);
}

RunRequest Debugger::replayable(RunRequest request) {
    umax::Environment& environment = request.environment;
    if (!environment.readable.empty() || !environment.writable.empty())
        throw InputError("a program that opens files of its own cannot be replayed");
    request.options.exact = true;
    environment.input = files_[0] =
        std::make_shared<ReplayedFile>(environment.input, limits_.outputBytes);
    environment.output = files_[1] =
        std::make_shared<ReplayedFile>(environment.output, limits_.outputBytes);
    environment.error = files_[2] =
        std::make_shared<ReplayedFile>(environment.error, limits_.outputBytes);
    return request;
}

double Debugger::timeOf(Clock clock) const {
    const Clock zero = programStart_.value_or(beginning());
    const hardware::TimeBase& base = machine().time;
    return clock >= zero ? base.microseconds(clock - zero) : -base.microseconds(zero - clock);
}

Clock Debugger::clockOf(double microseconds) const {
    const Clock zero = programStart_.value_or(beginning());
    const Clock clocks =
        machine().time.clocksIn(std::min(longestRunSeconds * 1e6, std::abs(microseconds)));
    return microseconds >= 0 ? zero + clocks : zero - std::min(clocks, zero - beginning());
}

Breakpoint Debugger::add(Breakpoint point) {
    point.id = ++lastId_;
    breakpoints_.push_back(point);
    tracker_.setBreakpoints(breakpoints_);
    return point;
}

Breakpoint Debugger::breakAtLine(std::uint32_t file, std::uint32_t line) {
    const std::vector<SourceFile>& files = debugInfo().lines.files;
    if (debugInfo().lines.spans.empty())
        throw InputError("the program has no table of lines; break on a label or an address");
    if (file >= files.size())
        throw InputError(fmt::format("the program has no file number {}", file));
    const LineStarts::Line found = lineStarts().lineFrom(file, line);
    if (found.sites.empty())
        throw InputError(
            fmt::format("{} has no code at or after line {}", printable(files[file].name), line));
    return add(
        {.kind = Breakpoint::Kind::Line, .file = file, .line = found.number, .sites = found.sites});
}

Breakpoint Debugger::breakAtSymbol(std::string_view name) {
    std::vector<std::string> labels;
    for (const Symbol& symbol : executable().symbols) {
        if (symbol.isAddress && symbol.name == name)
            return breakAtAddress(symbol.value);
        if (symbol.isAddress)
            labels.push_back(symbol.name);
    }
    throw InputError(fmt::format("there is no label '{}'{}", name, didYouMean(name, labels)));
}

Breakpoint Debugger::breakAtAddress(std::uint32_t address) {
    return add({.kind = Breakpoint::Kind::Address, .address = address});
}

Breakpoint Debugger::breakAtTime(double microseconds) {
    return add({.kind = Breakpoint::Kind::Time, .microseconds = microseconds});
}

Breakpoint Debugger::watch(std::uint32_t address, unsigned cpu, std::uint32_t words) {
    // Each word is looked at after every instruction.
    constexpr std::uint32_t mostWords = 128;
    if (words > mostWords)
        throw InputError(fmt::format(
            "at most {} words can be watched at once, not {}; choose a part", mostWords, words));
    Breakpoint point{.kind = Breakpoint::Kind::Watch, .address = address & ~3U};
    const umax::AddressSpace* space = spaceOf(cpu);
    for (std::uint32_t at = point.address; point.words.size() < words; at += 4) {
        const auto physical = space != nullptr ? space->translate(at) : std::nullopt;
        if (!physical)
            throw InputError(fmt::format("there is no memory at {:#x} at this time", at));
        point.words.push_back(*physical);
    }
    return add(point);
}

const Breakpoint& Debugger::breakpoint(unsigned id) const {
    const auto found = std::ranges::find(breakpoints_, id, &Breakpoint::id);
    if (found == breakpoints_.end())
        throw InputError(fmt::format("there is no breakpoint {}", id));
    return *found;
}

void Debugger::enable(unsigned id, bool enabled) {
    breakpoints_[&breakpoint(id) - breakpoints_.data()].enabled = enabled;
    tracker_.setBreakpoints(breakpoints_);
}

void Debugger::remove(unsigned id) {
    breakpoints_.erase(breakpoints_.begin() + (&breakpoint(id) - breakpoints_.data()));
    tracker_.setBreakpoints(breakpoints_);
}

std::vector<Clock> Debugger::timeBreaks() const {
    std::vector<Clock> clocks;
    for (const Breakpoint& point : breakpoints_)
        if (point.enabled && point.kind == Breakpoint::Kind::Time && programStart_)
            clocks.push_back(clockOf(point.microseconds));
    std::ranges::sort(clocks);
    return clocks;
}

void Debugger::addCompanion(Companion* companion) {
    companions_.push_back(companion);
}

void Debugger::removeCompanion(Companion* companion) {
    std::erase(companions_, companion);
    history_.forget(companion);
}

const Invalidation* Debugger::lastInvalidation(hardware::PhysicalAddress address) const {
    const auto& all = tracker_.state.invalidations;
    const auto found = all.find(address / machine().settings.lineBytes);
    return found != all.end() ? &found->second : nullptr;
}

const umax::AddressSpace* Debugger::spaceOf(unsigned cpu) const {
    const umax::System& system = run_.computer.system;
    if (cpu < machine().cpuCount())
        if (const umax::Process* process = system.scheduler().runningOn(cpu))
            return &process->space;
    for (const auto& [id, process] : system.processes())
        if (process.state != umax::Process::State::Ended)
            return &process.space;
    return nullptr;
}

} // namespace multimax::lab
