// Running, stepping and going back, and what is said at a stop.
#include "lab/monitor/commands.hpp"

#include "support/errors.hpp"

namespace multimax::lab::monitor {
namespace {

using Reason = DebugStop::Reason;
using Unit = Goal::Unit;

bool cpuIsFree(const Session& session) {
    return session.debugger.run().computer.system.scheduler().runningOn(session.cpu) == nullptr;
}

// For a stop that no CPU caused: the same agent or CPU, if it still has something to show.
void keepFocus(Session& session) {
    const std::vector<AgentView> agents = agentsOf(session.debugger);
    auto chosen = std::ranges::find(agents, session.agentSerial, &AgentView::serial);
    if (chosen == agents.end() || chosen->state >= AgentView::State::Passive)
        chosen = std::ranges::min_element(agents, {}, &AgentView::state);
    for (const CpuView& view : cpusOf(session.debugger))
        if (cpuIsFree(session) && view.process != 0)
            session.cpu = view.number;
    const bool found = chosen != agents.end() && chosen->state < AgentView::State::Passive;
    session.focusOnCpu(found && chosen->state == AgentView::State::Running ? chosen->cpu
                                                                           : session.cpu);
    session.agentSerial = found ? chosen->serial : 0;
}

void refocus(Session& session, const DebugStop& stop) {
    if (stop.cpu)
        session.focusOnCpu(*stop.cpu);
    if (!stop.cpu || cpuIsFree(session))
        keepFocus(session);
    session.agentHasEnded = stop.reason == Reason::AgentEnded;
}

Goal goalFor(const Session& session, Unit unit, Direction direction) {
    Goal goal{unit};
    if (unit == Unit::Instruction && !cpuIsFree(session))
        goal.cpu = session.cpu;
    if (unit == Unit::Line || unit == Unit::Operation) {
        const std::optional<AgentView> agent = session.findAgent(session.agentSerial);
        if (agent && (direction == Direction::Backward ||
                      (!session.agentHasEnded && agent->state < AgentView::State::Passive)))
            goal.agent = agent->address;
    }
    return goal;
}

// Goes past the breakpoints that do not apply.
DebugStop pursue(Session& session, const Goal& goal, Direction direction) {
    for (;;) {
        DebugStop stop = direction == Direction::Forward
                             ? session.debugger.forward(goal, session.keepGoing)
                             : session.debugger.backward(goal, session.keepGoing);
        siftHits(session, stop);
        if (stop.reason == Reason::Breakpoint && stop.hits.empty()) {
            if (!stop.goalReached && session.keepGoing())
                continue;
            stop.reason = stop.goalReached ? Reason::Arrived : Reason::Interrupted;
        }
        refocus(session, stop);
        return stop;
    }
}

void reportEnd(const Session& session, const std::string& time) {
    const RunResult result = session.debugger.run().job.result();
    session.print(result.report);
    const Statistics& statistics = result.statistics;
    if (result.outcome == Outcome::TimeLimit)
        return session.say("[{}] The run can go no further.", time);
    session.say("[{}] The program has {}, after {:.2f} us of its own.", time,
                result.outcome == Outcome::Done ? "ended" : "failed", statistics.programUs());
}

void reportCommunication(const Session& session, const KernelEvent& event,
                         const std::string& time) {
    using joyce::Operation;
    const KernelView kernel = session.kernel();
    const joyce::PortUse* port = kernel.program.portAt(event.site);
    const bool outputs =
        kernel.is(event.site, Operation::Output) || kernel.is(event.site, Operation::PollOutput);
    const std::uint32_t sender = outputs ? event.agent : event.other;
    const std::uint32_t receiver = outputs ? event.other : event.agent;
    std::string message = "a message";
    if (port != nullptr) {
        const joyce::Member& symbol =
            kernel.program.types[port->type].members.at(kernel.operand(event.site, 1));
        message = symbol.name;
        // It has yet to be copied from the top of the sender's stack.
        const std::uint32_t top =
            outputs ? session.registers().r[ns32000::Sp] : kernel.field(sender, "agent_sp");
        if (symbol.type != joyce::noType)
            message += "(" + valueText(kernel, {"", symbol.type, top}, 20) + ")";
    }
    session.say("[{}] Agent {} ({}) sends {} to agent {} ({}) on channel {}.", time,
                session.serialOf(sender), kernel.agentName(sender), message,
                session.serialOf(receiver), kernel.agentName(receiver),
                session.serialOf(event.object));
}

void reportReason(Session& session, const DebugStop& stop, Unit unit) {
    const Debugger& debugger = session.debugger;
    const std::string time = session.timeText(debugger.now().clock);
    const auto say = [&](std::string_view text) { session.say("[{}] {}", time, text); };
    switch (stop.reason) {
    case Reason::Slice:
    case Reason::Interrupted: return say("Interrupted.");
    case Reason::AgentBegan: return say("The agent is activated here.");
    case Reason::AgentEnded: return say("The agent has ended.");
    case Reason::ProgramStart: return say("At the program's start; the start-up lies before it.");
    case Reason::Beginning: return say("At the beginning; there is nothing earlier.");
    case Reason::Breakpoint: return;
    case Reason::Ended: return reportEnd(session, time);
    case Reason::Failure:
        return say("Run-time failure: " +
                   failureMessage(debugger).value_or("the next instruction ends its process"));
    case Reason::Deadlock:
        say("Stopped at a deadlock.");
        return session.print(debugger.run().job.outcome() ? debugger.run().job.result().report
                                                          : debugger.run().job.spinningReport());
    case Reason::Arrived: break;
    }
    if (unit == Unit::Communication && stop.event)
        return reportCommunication(session, *stop.event, time);
    if (unit != Unit::Transaction)
        return session.print(fmt::format("[{}] ", time));
    for (const BusTransaction& transaction : stop.transactions)
        session.say("[{}] {}", session.timeText(transaction.requested),
                    transactionText(session, transaction));
}

void jump(Session& session, const DebugStop& stop) {
    refocus(session, stop);
    reportStop(session, stop);
}

// Skips the start-up unless something could stop in it.
bool rewind(Session& session) {
    const bool needsStartUp =
        std::ranges::any_of(session.debugger.breakpoints(), [](const Breakpoint& point) {
            return point.enabled && point.kind != Breakpoint::Kind::Line && point.microseconds <= 0;
        });
    const DebugStop stop = needsStartUp ? session.debugger.goTo(session.debugger.beginning())
                                        : session.debugger.goToTime(0, session.keepGoing);
    if (stop.reason != Reason::Arrived)
        jump(session, stop);
    return stop.reason == Reason::Arrived;
}

} // namespace

void reportStop(Session& session, const DebugStop& stop, Unit unit) {
    reportHits(session, stop);
    reportReason(session, stop, unit);
    if (stop.reason == Reason::Ended && session.debugger.spaceOf(0) == nullptr)
        return;
    const std::optional<AgentView> agent = session.findAgent(session.agentSerial);
    const bool atAddress = std::ranges::any_of(stop.hits, [&](const DebugStop::Hit& hit) {
        return session.debugger.breakpoint(hit.id).kind == Breakpoint::Kind::Address;
    });
    const bool byInstruction = unit == Unit::Instruction || unit == Unit::Return;
    if (!agent || byInstruction || atAddress)
        session.showInstruction();
    if (agent && !(byInstruction && stop.reason == Reason::Arrived))
        session.showAgent(*agent);
    if (agent && unit == Unit::Operation)
        session.showOperations(agent->site, 0, 0);
    for (const std::string& expression : session.displays) {
        try {
            printValue(session, expression);
        } catch (const InputError&) {
            continue; // it belongs to another agent
        }
    }
    for (const DebugStop::Hit& hit : stop.hits)
        if (const auto note = session.notes.find(hit.id);
            note != session.notes.end() && note->second.temporary)
            deleteBreakpoints(session, std::to_string(hit.id));
}

void stepBy(Session& session, std::string_view count, Unit unit, Direction direction) {
    const std::uint32_t steps = count.empty() ? 1 : countIn(count, "a number of steps");
    if (steps == 0)
        throw InputError("the number of steps must be at least 1");
    if (direction == Direction::Forward && session.debugger.run().job.outcome())
        throw InputError("the run is over; 'run' starts it again, and 'reverse-step' goes back");
    if (unit == Unit::Line && session.debugger.joyce() == nullptr)
        unit = Unit::Instruction;
    const Reason usual = unit == Unit::None ? Reason::Breakpoint : Reason::Arrived;
    DebugStop stop = pursue(session, goalFor(session, unit, direction), direction);
    for (std::uint32_t n = 1; n < steps && stop.reason == usual; ++n) {
        if (session.keepGoing())
            stop = pursue(session, goalFor(session, unit, direction), direction);
        else
            stop = {Reason::Interrupted};
    }
    reportStop(session, stop, unit);
}

void stepOverCall(Session& session, std::string_view argument) {
    const std::uint32_t steps = argument.empty() ? 1 : countIn(argument, "a number of steps");
    if (steps == 0 || session.debugger.run().job.outcome())
        return stepBy(session, argument, Unit::Instruction, Direction::Forward);
    DebugStop stop{Reason::Arrived};
    for (std::uint32_t n = 0; n < steps && stop.reason == Reason::Arrived; ++n) {
        Goal goal = goalFor(session, Unit::Instruction, Direction::Forward);
        const auto& r = session.registers().r;
        const auto line = instructionAt(session.debugger, session.cpu, r[ns32000::Pc]);
        if (goal.cpu && line && line->isCall)
            goal = {Unit::Return, goal.cpu, 0, line->address + line->length, r[ns32000::Sp]};
        stop = n == 0 || session.keepGoing() ? pursue(session, goal, Direction::Forward)
                                             : DebugStop{Reason::Interrupted};
    }
    reportStop(session, stop, Unit::Instruction);
}

void runAgain(Session& session, std::string_view argument) {
    requireNoArgument(argument);
    if (rewind(session))
        stepBy(session, "", Unit::None, Direction::Forward);
}

void startAtFirstLine(Session& session, std::string_view argument) {
    requireNoArgument(argument);
    const DebugStop stop = session.debugger.goToTime(0, session.keepGoing);
    if (stop.reason != Reason::Arrived || session.debugger.joyce() == nullptr)
        return jump(session, stop);
    reportStop(session, pursue(session, {Unit::Line}, Direction::Forward));
}

void startAtFirstInstruction(Session& session, std::string_view argument) {
    requireNoArgument(argument);
    jump(session, session.debugger.goTo(session.debugger.beginning()));
}

void goToTime(Session& session, std::string_view argument) {
    Debugger& debugger = session.debugger;
    const double time = argument == "end" ? longestRunSeconds * 1e6
                        : argument.starts_with('+')
                            ? debugger.time() + microsecondsIn(argument.substr(1))
                            : microsecondsIn(argument);
    jump(session, debugger.goToTime(time, session.keepGoing));
}

void goBackBy(Session& session, std::string_view argument) {
    Debugger& debugger = session.debugger;
    jump(session, debugger.goToTime(debugger.time() - std::abs(microsecondsIn(argument)),
                                    session.keepGoing));
}

void advanceToPlace(Session& session, std::string_view argument) {
    setTemporaryBreakpoint(session, argument);
    const unsigned id = session.debugger.breakpoints().back().id;
    if (!session.debugger.run().job.outcome())
        stepBy(session, "", Unit::None, Direction::Forward);
    if (session.notes.contains(id))
        deleteBreakpoints(session, std::to_string(id));
}

} // namespace multimax::lab::monitor
