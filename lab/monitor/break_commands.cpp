// Breakpoints and watchpoints.
#include "lab/monitor/commands.hpp"
#include "lab/monitor/expression.hpp"

#include "support/errors.hpp"

#include <set>

namespace multimax::lab::monitor {
namespace {

// Takes "if CONDITION" off the end.
std::string takeCondition(std::string_view& text) {
    const std::string padded = fmt::format(" {} ", text);
    const std::size_t at = padded.find(" if ");
    if (at == std::string::npos)
        return "";
    text = trimmed(text.substr(0, at));
    const std::string_view condition = trimmed(std::string_view(padded).substr(at + 3));
    if (condition.empty())
        throw InputError("expected a condition after 'if'");
    return std::string(condition);
}

Breakpoint breakAtName(Session& session, std::string_view name) {
    std::vector<std::string> names;
    for (const Symbol& symbol : session.debugger.executable().symbols)
        if (symbol.isAddress)
            names.push_back(symbol.name);
    if (std::ranges::count(names, name) != 0)
        return session.debugger.breakAtSymbol(name);
    if (session.debugger.joyce() != nullptr)
        for (const joyce::AgentInfo& procedure : session.program().agents)
            names.push_back(procedure.name);
    throw InputError(fmt::format(
        "there is no {} '{}'{}",
        session.debugger.joyce() != nullptr ? "agent procedure or kernel label" : "label", name,
        suggestion(name, names)));
}

// Whatever of the program's has the same name, an instruction is meant.
bool isLabelAlone(const Session& session, std::string_view text) {
    const Symbol* symbol = session.debugger.executable().findSymbol(text);
    return symbol != nullptr && symbol->isAddress;
}

Breakpoint breakAt(Session& session, std::string_view place) {
    Debugger& debugger = session.debugger;
    if (place.empty() && session.agentSerial != 0) {
        const joyce::LineEntry& entry = session.program().lineAt(session.agent().site);
        return debugger.breakAtLine(entry.file, entry.line);
    }
    if (place.empty())
        return debugger.breakAtAddress(session.registers().r[ns32000::Pc]);
    if (looksLikeTime(place))
        return debugger.breakAtTime(microsecondsIn(place));
    if (std::string_view rest = place; takeWord(rest) == "time" && !rest.empty())
        return debugger.breakAtTime(microsecondsIn(rest));
    if (place.starts_with('*') && isLabelAlone(session, trimmed(place.substr(1))))
        return debugger.breakAtSymbol(trimmed(place.substr(1)));
    if (place.starts_with('*'))
        return debugger.breakAtAddress(evaluateAddress(session, place.substr(1)));
    if (const std::optional<SourcePlace> source = session.sourcePlace(place))
        return debugger.breakAtLine(source->file, source->line);
    if (place.starts_with("0x") || place.find('+') != std::string_view::npos)
        return debugger.breakAtAddress(evaluateAddress(session, place));
    return breakAtName(session, place);
}

void addBreakpoint(Session& session, std::string_view argument, bool temporary) {
    const std::string condition = takeCondition(argument);
    const Breakpoint point = breakAt(session, argument);
    const std::string text =
        point.kind == Breakpoint::Kind::Line
            ? fmt::format("{}:{}", session.program().files[point.file], point.line)
        : point.kind == Breakpoint::Kind::Time ? fmt::format("{:.2f} us", point.microseconds)
                                               : session.addressText(point.address);
    session.notes[point.id] = {text, condition, temporary};
    session.say("{} {} at {}", temporary ? "Temporary breakpoint" : "Breakpoint", point.id, text);
}

// All of them, if none is given.
std::set<unsigned> idsIn(const Session& session, std::string_view text) {
    std::set<unsigned> ids;
    if (text.empty())
        for (const Breakpoint& point : session.debugger.breakpoints())
            ids.insert(point.id);
    while (!text.empty())
        ids.insert(
            session.debugger.breakpoint(countIn(takeWord(text), "a breakpoint's number")).id);
    return ids;
}

bool conditionHolds(const Session& session, const DebugStop& stop, unsigned id) {
    const BreakpointNote& note = session.notes.at(id);
    if (note.variable) {
        const std::optional<AgentView> owner = session.findAgent(note.owner);
        if (!owner || owner->state == AgentView::State::Dead)
            return false;
    }
    if (note.condition.empty())
        return true;
    Session there = session;
    if (stop.cpu)
        there.focusOnCpu(*stop.cpu);
    if (note.variable)
        there.agentSerial = note.owner;
    try {
        return evaluate(there, note.condition).holds();
    } catch (const InputError& error) {
        session.say("The condition of breakpoint {} cannot be tested: {}", id, error.what());
        return true;
    }
}

// The innermost part that holds the address.
Variable partAt(const joyce::Program& program, Variable variable, std::uint32_t address) {
    for (std::uint32_t n = 0; n < partCount(program, variable);) {
        const Variable part = partOf(program, variable, n++);
        if (address - part.address < 4 * program.types[part.type].words) {
            variable = part;
            n = 0;
        }
    }
    return variable;
}

void reportChange(const Session& session, const DebugStop& stop, const DebugStop::Hit& hit) {
    const std::optional<Variable>& watched = session.notes.at(hit.id).variable;
    if (!watched)
        return session.say("  was {} ({:#x}), now {} ({:#x})",
                           static_cast<std::int32_t>(hit.before), hit.before,
                           static_cast<std::int32_t>(hit.after), hit.after);
    const joyce::Program& program = session.program();
    const Variable part = partAt(program, *watched, hit.address);
    const joyce::TypeKind kind = program.types[part.type].kind;
    std::string before = ordinalText(program, part.type, static_cast<std::int32_t>(hit.before));
    if (kind == joyce::TypeKind::Port)
        before = hit.before == 0 ? "nil" : fmt::format("channel {}", session.serialOf(hit.before));
    if (kind == joyce::TypeKind::Real) {
        const KernelView kernel = session.kernel();
        std::array words{kernel.word(part.address), kernel.word(part.address + 4)};
        bool isFirst = true;
        for (const DebugStop::Hit& other : stop.hits) {
            if (other.id == hit.id && other.address - part.address < sizeof words) {
                words.at((other.address - part.address) / 4) = other.before;
                isFirst &= other.address >= hit.address;
            }
        }
        if (!isFirst)
            return;
        before = realText(std::bit_cast<double>(words));
    }
    session.say("  {} was {}, now {}", part.name, before, valueText(session.kernel(), part));
}

} // namespace

void siftHits(const Session& session, DebugStop& stop) {
    std::erase_if(stop.hits, [&](const DebugStop::Hit& hit) {
        return !conditionHolds(session, stop, hit.id);
    });
}

void reportHits(Session& session, const DebugStop& stop) {
    const std::string time = session.timeText(session.debugger.now().clock);
    unsigned previous = 0;
    for (const DebugStop::Hit& hit : stop.hits) {
        BreakpointNote& note = session.notes.at(hit.id);
        const bool isWatch = session.debugger.breakpoint(hit.id).kind == Breakpoint::Kind::Watch;
        if (std::exchange(previous, hit.id) != hit.id) {
            ++note.stops;
            if (isWatch)
                session.say("[{}] Watchpoint {}, {}: written by CPU {} at {}", time, hit.id,
                            note.text, stop.cpu.value_or(0), session.addressText(stop.instruction));
            else
                session.say("[{}] Breakpoint {}, {}", time, hit.id, note.text);
        }
        if (isWatch)
            reportChange(session, stop, hit);
    }
}

void setBreakpoint(Session& session, std::string_view argument) {
    addBreakpoint(session, argument, false);
}

void setTemporaryBreakpoint(Session& session, std::string_view argument) {
    addBreakpoint(session, argument, true);
}

void setWatchpoint(Session& session, std::string_view argument) {
    BreakpointNote note{"", takeCondition(argument)};
    const Value value = evaluatePlace(session, argument);
    if (value.type && !value.place &&
        argument.find_first_not_of("0123456789+-* ") != std::string_view::npos)
        throw InputError(fmt::format(
            "'{}' is no variable; for the word at an address, 'watch *ADDRESS'", argument));
    const std::uint32_t address = value.place ? *value.place : evaluateAddress(session, argument);
    std::uint32_t words = 1;
    note.text = session.addressText(address & ~3U);
    if (value.variable) {
        words = session.program().types[value.variable->type].words;
        note.variable = value.variable;
        note.owner = session.agentSerial;
        note.text = fmt::format("{} of agent {}", value.variable->name, note.owner);
    }
    const unsigned id = session.debugger.watch(address, session.cpu, words).id;
    session.notes[id] = note;
    session.say("Watchpoint {} on {}", id, note.text);
}

void setCondition(Session& session, std::string_view argument) {
    const unsigned id = countIn(takeWord(argument), "a breakpoint's number");
    session.notes.at(session.debugger.breakpoint(id).id).condition = argument;
}

void deleteBreakpoints(Session& session, std::string_view argument) {
    for (const unsigned id : idsIn(session, argument)) {
        session.debugger.remove(id);
        session.notes.erase(id);
    }
}

void enableBreakpoints(Session& session, std::string_view argument) {
    for (const unsigned id : idsIn(session, argument))
        session.debugger.enable(id, true);
}

void disableBreakpoints(Session& session, std::string_view argument) {
    for (const unsigned id : idsIn(session, argument))
        session.debugger.enable(id, false);
}

void showBreakpoints(Session& session, std::string_view argument) {
    constexpr std::array kinds = {"line", "address", "time", "watch"};
    BoundedList list(session, argument);
    for (const Breakpoint& point : session.debugger.breakpoints()) {
        const BreakpointNote& note = session.notes.at(point.id);
        if (list.admit())
            session.say("{:<3} {:<8} {}{}{}{}; stops: {}", point.id,
                        kinds.at(static_cast<std::size_t>(point.kind)), note.text,
                        note.condition.empty() ? "" : " if " + note.condition,
                        note.temporary ? ", temporary" : "", point.enabled ? "" : ", disabled",
                        note.stops);
    }
    list.finish("There are no breakpoints or watchpoints.");
}

} // namespace multimax::lab::monitor
