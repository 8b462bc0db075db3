// Running, stepping and going back, and what is said at a stop.
#include "lab/monitor/commands/commands.hpp"

#include <cctype>

namespace multimax::lab::monitor {
namespace {

using Reason = DebugStop::Reason;
using Unit = Goal::Unit;

std::string capitalized(std::string_view word) {
    std::string text(word);
    if (!text.empty())
        text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
    return text;
}

bool cpuIsFree(const CommandContext& context) {
    return context.debugger.run().computer.system.scheduler().runningOn(context.cpu) == nullptr;
}

// For a stop that no CPU caused: the same agent or CPU, if it still has something to show.
void keepFocus(CommandContext& context) {
    const std::vector<AgentView> agents = agentsOf(context.debugger);
    auto chosen = std::ranges::find(agents, context.agentSerial, &AgentView::serial);
    if (chosen == agents.end() || chosen->state >= AgentView::State::Passive)
        chosen = std::ranges::min_element(agents, {}, &AgentView::state);
    for (const CpuView& view : cpusOf(context.debugger))
        if (cpuIsFree(context) && view.process != 0)
            context.cpu = view.number;
    const bool found = chosen != agents.end() && chosen->state < AgentView::State::Passive;
    context.focusOnCpu(found && chosen->state == AgentView::State::Running ? chosen->cpu
                                                                           : context.cpu);
    context.agentSerial = found ? chosen->serial : 0;
}

void refocus(CommandContext& context, const DebugStop& stop) {
    if (stop.cpu)
        context.focusOnCpu(*stop.cpu);
    if (!stop.cpu || cpuIsFree(context))
        keepFocus(context);
    context.agentHasEnded = stop.reason == Reason::AgentEnded;
}

Goal goalFor(const CommandContext& context, Unit unit, Direction direction) {
    Goal goal{unit};
    const bool followsCpu =
        unit == Unit::Instruction || (unit == Unit::Line && !context.language().hasTasks);
    if (followsCpu && !cpuIsFree(context))
        goal.cpu = context.cpu;
    if (unit == Unit::Line || unit == Unit::Operation) {
        const std::optional<AgentView> agent = context.findAgent(context.agentSerial);
        if (agent && (direction == Direction::Backward ||
                      (!context.agentHasEnded && agent->state < AgentView::State::Passive)))
            goal.agent = agent->address;
    }
    return goal;
}

// Goes past the breakpoints that do not apply.
DebugStop pursue(CommandContext& context, const Goal& goal, Direction direction) {
    for (;;) {
        DebugStop stop = direction == Direction::Forward
                             ? context.debugger.forward(goal, context.keepGoing)
                             : context.debugger.backward(goal, context.keepGoing);
        siftHits(context, stop);
        if (stop.reason == Reason::Breakpoint && stop.hits.empty()) {
            if (!stop.goalReached && context.keepGoing())
                continue;
            stop.reason = stop.goalReached ? Reason::Arrived : Reason::Interrupted;
        }
        refocus(context, stop);
        return stop;
    }
}

void reportEnd(const CommandContext& context, const std::string& time) {
    const RunResult result = context.debugger.run().job.result();
    context.print(result.report);
    const Statistics& statistics = result.statistics;
    if (result.outcome == Outcome::TimeLimit)
        return context.say("[{}] The run can go no further.", time);
    context.say("[{}] The program has {}, after {:.2f} us of its own.", time,
                result.outcome == Outcome::Done ? "ended" : "failed", statistics.programUs());
}

void reportCommunication(const CommandContext& context, const KernelEvent& event,
                         const std::string& time) {
    const Communication match = context.debugger.runtime().communicationOf(event);
    std::string message = match.symbol.empty() ? "a message" : match.symbol;
    if (match.message)
        message +=
            "(" + variablesOf(context.debugger, match.sender)->textOf(*match.message, 20) + ")";
    const std::string_view task = context.language().task;
    context.say("[{}] {} {} sends {} to {} {} on channel {}.", time, capitalized(task),
                context.agentText(match.sender), message, task, context.agentText(match.receiver),
                context.serialOf(event.object));
}

void reportReason(CommandContext& context, const DebugStop& stop, Unit unit) {
    const Debugger& debugger = context.debugger;
    const std::string time = context.timeText(debugger.now().clock);
    const auto say = [&](std::string_view text) { context.say("[{}] {}", time, text); };
    switch (stop.reason) {
    case Reason::Slice:
    case Reason::Interrupted: return say("Interrupted.");
    case Reason::AgentBegan:
        return say(fmt::format("The {} is activated here.", context.language().task));
    case Reason::AgentEnded: return say(fmt::format("The {} has ended.", context.language().task));
    case Reason::ProgramStart: return say("At the program's start; the start-up lies before it.");
    case Reason::Beginning: return say("At the beginning; there is nothing earlier.");
    case Reason::Breakpoint: return;
    case Reason::Ended: return reportEnd(context, time);
    case Reason::Failure:
        return say("Run-time failure: " +
                   failureMessage(debugger).value_or("the next instruction ends its process"));
    case Reason::Deadlock:
        say("Stopped at a deadlock.");
        return context.print(debugger.run().job.outcome() ? debugger.run().job.result().report
                                                          : debugger.run().job.spinningReport());
    case Reason::Arrived: break;
    }
    if (unit == Unit::Communication && stop.event)
        return reportCommunication(context, *stop.event, time);
    if (unit != Unit::Transaction)
        return context.print(fmt::format("[{}] ", time));
    for (const BusTransaction& transaction : stop.transactions)
        context.say("[{}] {}", context.timeText(transaction.requested),
                    transactionText(context, transaction));
}

void jump(CommandContext& context, const DebugStop& stop) {
    refocus(context, stop);
    reportStop(context, stop);
}

// Skips the start-up unless something could stop in it.
bool rewind(CommandContext& context) {
    const bool needsStartUp =
        std::ranges::any_of(context.debugger.breakpoints(), [](const Breakpoint& point) {
            return point.enabled && point.kind != Breakpoint::Kind::Line && point.microseconds <= 0;
        });
    const DebugStop stop = needsStartUp ? context.debugger.goTo(context.debugger.beginning())
                                        : context.debugger.goToTime(0, context.keepGoing);
    if (stop.reason != Reason::Arrived)
        jump(context, stop);
    return stop.reason == Reason::Arrived;
}

DebugStop overInstruction(CommandContext& context) {
    Goal goal = goalFor(context, Unit::Instruction, Direction::Forward);
    const auto& r = context.registers().r;
    const auto line = instructionAt(context.debugger, context.cpu, r[ns32000::Pc]);
    if (goal.cpu && line && line->isCall)
        goal = {Unit::Return, goal.cpu, 0, line->address + line->length, r[ns32000::Sp]};
    return pursue(context, goal, Direction::Forward);
}

// Whether the rest of the CPU's line of machine code has a call; a macro may have several.
bool callLiesAhead(const CommandContext& context) {
    std::uint32_t address = context.registers().r[ns32000::Pc];
    const LineSpan* span = cpuIsFree(context) ? nullptr : context.program().lines.spanAt(address);
    while (span != nullptr && address - span->start < span->size) {
        const std::optional<CodeLine> line = instructionAt(context.debugger, context.cpu, address);
        if (!line || line->isCall)
            return line.has_value();
        address += line->length;
    }
    return false;
}

DebugStop overLine(CommandContext& context) {
    while (callLiesAhead(context)) {
        DebugStop stop = overInstruction(context);
        if (stop.reason != Reason::Arrived ||
            context.debugger.lineStarts().beginsLine(context.registers().r[ns32000::Pc]))
            return stop;
        if (!context.keepGoing())
            return {Reason::Interrupted};
    }
    return pursue(context, goalFor(context, Unit::Line, Direction::Forward), Direction::Forward);
}

// Takes so many steps, or fewer if something else stops one, and reports the last.
template <class Step>
void repeatStep(CommandContext& context, std::string_view count, Unit unit, Direction direction,
                Step step) {
    const std::uint32_t steps = count.empty() ? 1 : countIn(count, "a number of steps");
    if (steps == 0)
        throw InputError("the number of steps must be at least 1");
    if (direction == Direction::Forward && context.debugger.run().job.outcome())
        throw InputError("the run is over; 'run' starts it again, and 'reverse-step' goes back");
    const Reason usual = unit == Unit::None ? Reason::Breakpoint : Reason::Arrived;
    DebugStop stop = step(context);
    for (std::uint32_t n = 1; n < steps && stop.reason == usual; ++n)
        stop = context.keepGoing() ? step(context) : DebugStop{Reason::Interrupted};
    reportStop(context, stop, unit);
}

} // namespace

void reportStop(CommandContext& context, const DebugStop& stop, Unit unit) {
    reportHits(context, stop);
    reportReason(context, stop, unit);
    if (stop.reason == Reason::Ended && context.debugger.spaceOf(0) == nullptr)
        return;
    const std::optional<AgentView> agent = context.findAgent(context.agentSerial);
    const bool atAddress = std::ranges::any_of(stop.hits, [&](const DebugStop::Hit& hit) {
        return context.debugger.breakpoint(hit.id).kind == Breakpoint::Kind::Address;
    });
    const bool byInstruction = unit == Unit::Instruction || unit == Unit::Return;
    if (!agent || byInstruction || atAddress)
        context.showInstruction();
    if (agent && !(byInstruction && stop.reason == Reason::Arrived))
        context.showAgent(*agent);
    if (agent && agent->state < AgentView::State::Passive && unit == Unit::Operation)
        showOperations(context, agent->site, 0, 0);
    for (const std::string& expression : context.displays) {
        try {
            printValue(context, expression);
        } catch (const InputError&) {
            continue; // it belongs to another agent
        }
    }
    for (const DebugStop::Hit& hit : stop.hits)
        if (const auto note = context.notes.find(hit.id);
            note != context.notes.end() && note->second.temporary)
            deleteBreakpoints(context, std::to_string(hit.id));
}

void stepBy(CommandContext& context, std::string_view count, Unit unit, Direction direction) {
    if (unit == Unit::Line && context.program().lines.spans.empty())
        unit = Unit::Instruction;
    repeatStep(context, count, unit, direction, [&](CommandContext& each) {
        return pursue(each, goalFor(each, unit, direction), direction);
    });
}

void stepOverCall(CommandContext& context, std::string_view argument) {
    repeatStep(context, argument, Unit::Instruction, Direction::Forward, overInstruction);
}

void stepOverLine(CommandContext& context, std::string_view argument) {
    if (context.debugger.runtime().code().interpreter)
        stepBy(context, argument, Unit::Line, Direction::Forward);
    else if (context.program().lines.spans.empty())
        stepOverCall(context, argument);
    else
        repeatStep(context, argument, Unit::Line, Direction::Forward, overLine);
}

void runAgain(CommandContext& context, std::string_view argument) {
    requireNoArgument(argument);
    if (rewind(context))
        stepBy(context, "", Unit::None, Direction::Forward);
}

void startAtFirstLine(CommandContext& context, std::string_view argument) {
    requireNoArgument(argument);
    const DebugStop stop = context.debugger.goToTime(0, context.keepGoing);
    if (stop.reason != Reason::Arrived || !context.language().hasTasks)
        return jump(context, stop);
    reportStop(context, pursue(context, {Unit::Line}, Direction::Forward));
}

void startAtFirstInstruction(CommandContext& context, std::string_view argument) {
    requireNoArgument(argument);
    jump(context, context.debugger.goTo(context.debugger.beginning()));
}

void goToTime(CommandContext& context, std::string_view argument) {
    Debugger& debugger = context.debugger;
    const double time = argument == "end" ? longestRunSeconds * 1e6
                        : argument.starts_with('+')
                            ? debugger.time() + microsecondsIn(argument.substr(1))
                            : microsecondsIn(argument);
    jump(context, debugger.goToTime(time, context.keepGoing));
}

void goBackBy(CommandContext& context, std::string_view argument) {
    if (argument.empty() || (isNumeral(argument) && argument != "0"))
        return stepBy(context, argument, Unit::Line, Direction::Backward);
    Debugger& debugger = context.debugger;
    jump(context, debugger.goToTime(debugger.time() - std::abs(microsecondsIn(argument)),
                                    context.keepGoing));
}

void advanceToPlace(CommandContext& context, std::string_view argument) {
    setTemporaryBreakpoint(context, argument);
    const unsigned id = context.debugger.breakpoints().back().id;
    if (!context.debugger.run().job.outcome())
        stepBy(context, "", Unit::None, Direction::Forward);
    if (context.notes.contains(id))
        deleteBreakpoints(context, std::to_string(id));
}

} // namespace multimax::lab::monitor
