// Breakpoints and watchpoints.
#include "lab/monitor/commands/commands.hpp"
#include "lab/monitor/commands/expression.hpp"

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

Breakpoint breakAtName(CommandContext& context, std::string_view name) {
    std::vector<std::string> names;
    for (const Symbol& symbol : context.debugger.executable().symbols)
        if (symbol.isAddress)
            names.push_back(symbol.name);
    if (std::ranges::count(names, name) != 0)
        return context.debugger.breakAtSymbol(name);
    for (const Procedure& procedure : context.program().procedures)
        names.push_back(procedure.name);
    const Language& language = context.language();
    throw InputError(fmt::format("there is no {}{}label '{}'{}", language.procedure,
                                 language.hasTasks ? " or kernel " : "", name,
                                 didYouMean(name, names)));
}

// Whatever of the program's has the same name, an instruction is meant.
bool isLabelAlone(const CommandContext& context, std::string_view text) {
    const Symbol* symbol = context.debugger.executable().findSymbol(text);
    return symbol != nullptr && symbol->isAddress;
}

Breakpoint breakAt(CommandContext& context, std::string_view place) {
    Debugger& debugger = context.debugger;
    if (place.empty() && context.findAgent(context.agentSerial)) {
        const SourceLine entry = context.presentLine();
        return debugger.breakAtLine(entry.file, entry.line);
    }
    if (place.empty())
        return debugger.breakAtAddress(context.registers().r[ns32000::Pc]);
    if (looksLikeTime(place))
        return debugger.breakAtTime(microsecondsIn(place));
    if (std::string_view rest = place; takeWord(rest) == "time" && !rest.empty())
        return debugger.breakAtTime(microsecondsIn(rest));
    if (place.starts_with('*') && isLabelAlone(context, trimmed(place.substr(1))))
        return debugger.breakAtSymbol(trimmed(place.substr(1)));
    if (place.starts_with('*'))
        return debugger.breakAtAddress(evaluateAddress(context, place.substr(1)));
    if (const std::optional<SourceLine> source = context.sourcePlace(place))
        return debugger.breakAtLine(source->file, source->line);
    if (place.starts_with("0x") || place.find('+') != std::string_view::npos)
        return debugger.breakAtAddress(evaluateAddress(context, place));
    return breakAtName(context, place);
}

void addBreakpoint(CommandContext& context, std::string_view argument, bool temporary) {
    const std::string condition = takeCondition(argument);
    const Breakpoint point = breakAt(context, argument);
    const std::string text =
        point.kind == Breakpoint::Kind::Line   ? context.lineText({point.file, point.line})
        : point.kind == Breakpoint::Kind::Time ? fmt::format("{:.2f} us", point.microseconds)
                                               : context.addressText(point.address);
    context.notes[point.id] = {text, condition, temporary};
    context.say("{} {} at {}", temporary ? "Temporary breakpoint" : "Breakpoint", point.id, text);
}

// All of them, if none is given.
std::set<unsigned> idsIn(const CommandContext& context, std::string_view text) {
    std::set<unsigned> ids;
    if (text.empty())
        for (const Breakpoint& point : context.debugger.breakpoints())
            ids.insert(point.id);
    while (!text.empty())
        ids.insert(
            context.debugger.breakpoint(countIn(takeWord(text), "a breakpoint's number")).id);
    return ids;
}

bool conditionHolds(const CommandContext& context, const DebugStop& stop, unsigned id) {
    const BreakpointNote& note = context.notes.at(id);
    if (note.variable) {
        const std::optional<AgentView> owner = context.findAgent(note.owner);
        if (!owner || owner->state == AgentView::State::Dead)
            return false;
    }
    if (note.condition.empty())
        return true;
    CommandContext there = context;
    if (stop.cpu)
        there.focusOnCpu(*stop.cpu);
    if (note.variable)
        there.agentSerial = note.owner;
    try {
        return evaluate(there, note.condition).holds();
    } catch (const InputError& error) {
        context.say("The condition of breakpoint {} cannot be tested: {}", id, error.what());
        return true;
    }
}

// The innermost part that holds the address.
Variable partAt(const Variables& variables, Variable variable, std::uint32_t address) {
    for (std::uint32_t n = 0; n < variables.partCount(variable);) {
        const Variable part = variables.partOf(variable, n++);
        if (address - part.address < 4 * variables.wordsIn(part)) {
            variable = part;
            n = 0;
        }
    }
    return variable;
}

void reportChange(const CommandContext& context, const DebugStop& stop, const DebugStop::Hit& hit) {
    const std::optional<Variable>& watched = context.notes.at(hit.id).variable;
    if (!watched)
        return context.say("  was {} ({:#x}), now {} ({:#x})",
                           static_cast<std::int32_t>(hit.before), hit.before,
                           static_cast<std::int32_t>(hit.after), hit.after);
    Scope scope = context.scope();
    const std::unique_ptr<Variables> after = context.program().variablesIn(scope);
    const Variable part = partAt(*after, *watched, hit.address);
    std::map<std::uint32_t, std::uint32_t> oldWords;
    for (const DebugStop::Hit& other : stop.hits)
        if (other.id == hit.id && other.address - part.address < 4 * after->wordsIn(part))
            oldWords[other.address] = other.before;
    if (oldWords.empty() || oldWords.begin()->first != hit.address)
        return; // a part of several words is reported once
    scope.word = [&oldWords, present = scope.word](std::uint32_t address) {
        return oldWords.contains(address) ? oldWords.at(address) : present(address);
    };
    context.say("  {} was {}, now {}", part.name,
                context.program().variablesIn(scope)->textOf(part, 1), after->textOf(part));
}

} // namespace

void siftHits(const CommandContext& context, DebugStop& stop) {
    std::erase_if(stop.hits, [&](const DebugStop::Hit& hit) {
        return !conditionHolds(context, stop, hit.id);
    });
}

void reportHits(CommandContext& context, const DebugStop& stop) {
    const std::string time = context.timeText(context.debugger.now().clock);
    unsigned previous = 0;
    for (const DebugStop::Hit& hit : stop.hits) {
        BreakpointNote& note = context.notes.at(hit.id);
        const bool isWatch = context.debugger.breakpoint(hit.id).kind == Breakpoint::Kind::Watch;
        if (std::exchange(previous, hit.id) != hit.id) {
            ++note.stops;
            if (isWatch)
                context.say("[{}] Watchpoint {}, {}: written by CPU {} at {}", time, hit.id,
                            note.text, stop.cpu.value_or(0), context.addressText(stop.instruction));
            else
                context.say("[{}] Breakpoint {}, {}", time, hit.id, note.text);
        }
        if (isWatch)
            reportChange(context, stop, hit);
    }
}

void setBreakpoint(CommandContext& context, std::string_view argument) {
    addBreakpoint(context, argument, false);
}

void setTemporaryBreakpoint(CommandContext& context, std::string_view argument) {
    addBreakpoint(context, argument, true);
}

void setWatchpoint(CommandContext& context, std::string_view argument) {
    BreakpointNote note{"", takeCondition(argument)};
    const Value value = evaluatePlace(context, argument);
    if (value.type && !value.place &&
        argument.find_first_not_of("0123456789+-* ") != std::string_view::npos)
        throw InputError(fmt::format(
            "'{}' is no variable; for the word at an address, 'watch *ADDRESS'", argument));
    const std::uint32_t address = value.place ? *value.place : evaluateAddress(context, argument);
    std::uint32_t words = 1;
    note.text = context.addressText(address & ~3U);
    if (value.variable) {
        words = context.program().variablesIn(context.scope())->wordsIn(*value.variable);
        note.variable = value.variable;
        note.owner = context.agentSerial;
        note.text =
            fmt::format("{} of {} {}", value.variable->name, context.language().task, note.owner);
    }
    const unsigned id = context.debugger.watch(address, context.cpu, words).id;
    context.notes[id] = note;
    context.say("Watchpoint {} on {}", id, note.text);
}

void setCondition(CommandContext& context, std::string_view argument) {
    const unsigned id = countIn(takeWord(argument), "a breakpoint's number");
    context.notes.at(context.debugger.breakpoint(id).id).condition = argument;
}

void deleteBreakpoints(CommandContext& context, std::string_view argument) {
    for (const unsigned id : idsIn(context, argument)) {
        context.debugger.remove(id);
        context.notes.erase(id);
    }
}

void enableBreakpoints(CommandContext& context, std::string_view argument) {
    for (const unsigned id : idsIn(context, argument))
        context.debugger.enable(id, true);
}

void disableBreakpoints(CommandContext& context, std::string_view argument) {
    for (const unsigned id : idsIn(context, argument))
        context.debugger.enable(id, false);
}

void showBreakpoints(CommandContext& context, std::string_view argument) {
    constexpr std::array kinds = {"line", "address", "time", "watch"};
    BoundedList list(context, argument);
    for (const Breakpoint& point : context.debugger.breakpoints()) {
        const BreakpointNote& note = context.notes.at(point.id);
        if (list.admit())
            context.say("{:<3} {:<8} {}{}{}{}; stops: {}", point.id,
                        kinds.at(static_cast<std::size_t>(point.kind)), note.text,
                        note.condition.empty() ? "" : " if " + note.condition,
                        note.temporary ? ", temporary" : "", point.enabled ? "" : ", disabled",
                        note.stops);
    }
    list.finish("There are no breakpoints or watchpoints.");
}

} // namespace multimax::lab::monitor
