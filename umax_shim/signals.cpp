// Traps, and the signals that they and kill() send.
//
// A handler is called as handler(signal, code, context). The context holds r0 to r7, fp, sp, sb,
// pc, psr, the signal mask and the signal-stack flag, a word each; returning reloads them.
#include "umax_shim/system.hpp"

#include <fmt/core.h>

namespace multimax::umax {
namespace {

using namespace ns32000;

enum ContextField : unsigned { SavedPsr = Pc + 1, SavedMask, SavedOnStack, ContextWords };

// SIGURG, the stop and continue signals, SIGCHLD and SIGIO. There is no job control.
constexpr std::uint32_t ignoredByDefault = 0xFFU << 15;

constexpr std::uint32_t unblockable = signals::bit(signals::kill);

struct FloatTrap {
    ArithmeticCode code;
    const char* name;
};

FloatTrap floatTrap(std::uint32_t status) {
    switch (static_cast<FloatCondition>(status & fsr::trapType)) {
    case FloatCondition::Underflow: return {ArithmeticCode::FloatUnderflow, "underflow"};
    case FloatCondition::Overflow: return {ArithmeticCode::FloatOverflow, "overflow"};
    case FloatCondition::DivideByZero: return {ArithmeticCode::FloatDivide, "division by zero"};
    case FloatCondition::Inexact: return {ArithmeticCode::FloatInexact, "inexact result"};
    default: return {ArithmeticCode::FloatInvalid, "invalid operation"};
    }
}

} // namespace

void System::trap(Process& process, Trap cause) {
    const auto arithmetic = [&](const std::string& name, ArithmeticCode code) {
        fault(process, signals::arithmetic, name, static_cast<std::uint32_t>(code));
    };
    switch (cause) {
    case Trap::SupervisorCall: return systemCall(process);
    case Trap::Abort: return abort(process);
    case Trap::DivideByZero: return arithmetic("division by zero", ArithmeticCode::IntegerDivide);
    case Trap::Flag: return arithmetic("flag trap", ArithmeticCode::IntegerOverflow);
    case Trap::Slave: {
        const FloatTrap which = floatTrap(scheduler_.registersOf(process).fsr);
        return arithmetic(fmt::format("floating-point {}", which.name), which.code);
    }
    case Trap::Illegal: return fault(process, signals::illegal, "illegal (privileged) instruction");
    case Trap::Undefined: return fault(process, signals::illegal, "undefined instruction");
    default:
        return fault(process, signals::trap, cause == Trap::Trace ? "trace trap" : "breakpoint");
    }
}

void System::abort(Process& process) {
    const Cpu& cpu = machine_.cpu(process.cpu);
    const VirtualAddress address = cpu.readMmu(MmuRegister::Tear);
    const char* access = (cpu.readMmu(MmuRegister::Msr) & msr::write) != 0 ? "writing" : "reading";
    try {
        if (cpu.registers.r[Pc] == layout::signalReturn)
            return leaveHandler(process, cpu.registers.r[Sp] + 12);
        if (process.space.growStack(address))
            return scheduler_.charge(process, costs_.pageFault);
    } catch (const CallFailure& failure) {
        if (failure.error == Error::NoMemory)
            return endWithMessage(process, signals::segmentation, "no memory for the stack");
    }
    const bool belowStack =
        address < layout::stackLimit && address >= layout::stackLimit - pageBytes;
    fault(process, signals::segmentation,
          fmt::format("bad address {:#x} ({}{})", address, access,
                      belowStack ? "; stack overflow" : ""));
}

// A fault cannot be ignored or put off: the instruction would only fail again.
void System::fault(Process& process, unsigned signal, const std::string& cause,
                   std::uint32_t code) {
    const SignalState& state = process.signals;
    if (state.actions[signal].handler <= signals::ignore ||
        (state.blocked & signals::bit(signal)) != 0)
        return endWithMessage(process, signal, cause);
    enterHandler(process, signal, code);
}

void System::endWithMessage(Process& process, unsigned signal, const std::string& cause) {
    const ProcessGroup& job = *process.job;
    const VirtualAddress pc = scheduler_.registersOf(process).r[Pc];
    const std::string symbol = job.executable.describeAddress(pc);
    try {
        job.environment.error->write(fmt::format("{}: process {} on CPU {}: {} at {:#x} ({})\n",
                                                 job.name, process.id, process.cpu, cause, pc,
                                                 symbol.empty() ? "no symbol" : symbol));
    } catch (const CallFailure&) {
        // With standard error gone, the status is all that can tell.
    }
    end(process, signal);
}

void System::kill(const Request& request) {
    const auto found = processes_.find(request.argument(0));
    const std::uint32_t signal = request.argument(1);
    if (signal >= signals::count)
        throw CallFailure{Error::Invalid};
    if (found == processes_.end() || found->second.job != request.process.job)
        throw CallFailure{Error::NoProcess};
    request.succeed(0);
    Process& target = found->second;
    if (signal == 0 || target.state == State::Ended)
        return;
    target.signals.pending |= signals::bit(signal);
    deliverPending(target);
}

void System::deliverPending(Process& process) {
    SignalState& state = process.signals;
    while (process.state != State::Ended && (state.pending & ~state.blocked) != 0) {
        const unsigned signal = std::countr_zero(state.pending & ~state.blocked) + 1;
        state.pending &= ~signals::bit(signal);
        const std::uint32_t handler = state.actions[signal].handler;
        if (handler > signals::ignore)
            enterHandler(process, signal, 0);
        else if (handler == signals::defaultAction &&
                 (ignoredByDefault & signals::bit(signal)) == 0)
            end(process, signal);
    }
}

void System::enterHandler(Process& process, unsigned signal, std::uint32_t code) {
    SignalState& state = process.signals;
    const SignalState::Action& action = state.actions[signal];
    Registers registers = scheduler_.registersOf(process);
    const bool switchesStack = action.onStack != 0 && state.onStack == 0 && state.stack != 0;
    const VirtualAddress context =
        (switchesStack ? state.stack : registers.r[Sp]) - 4 * ContextWords;

    std::vector<std::uint32_t> frame{layout::signalReturn, signal, code, context};
    frame.insert(frame.end(), registers.r.begin(), registers.r.begin() + SavedPsr);
    frame.insert(frame.end(), {registers.psr, state.blocked, state.onStack});
    registers.r[Sp] = context - 16;
    try {
        process.space.writeWords(registers.r[Sp], frame);
    } catch (const CallFailure&) {
        return endWithMessage(process, signals::illegal,
                              fmt::format("no stack for the handler of signal {}", signal));
    }
    state.blocked |= (action.mask | signals::bit(signal)) & ~unblockable;
    state.onStack |= switchesStack ? 1 : 0;
    registers.r[Pc] = action.handler;
    registers.set(psr::trace, false);
    if (process.state == State::Running)
        machine_.cpu(process.cpu).resume(registers);
    process.registers = registers;
    scheduler_.charge(process, costs_.signal);
    if (process.state == State::Waiting)
        scheduler_.makeReady(process, std::max(process.since, machine_.now()));
}

void System::leaveHandler(Process& process, VirtualAddress context) {
    std::array<std::uint32_t, ContextWords> saved{};
    std::memcpy(saved.data(), process.space.read(context, sizeof saved).data(), sizeof saved);
    Cpu& cpu = machine_.cpu(process.cpu);
    Registers registers = cpu.registers;
    std::copy_n(saved.begin(), SavedPsr, registers.r.begin());
    // Only the user's byte, or a handler could make itself supervisor.
    registers.setPsr(
        static_cast<std::uint16_t>((registers.psr & 0xFF00) | (saved[SavedPsr] & 0xFF)));
    cpu.resume(registers);
    process.signals.blocked = saved[SavedMask] & ~unblockable;
    process.signals.onStack = saved[SavedOnStack];
    scheduler_.charge(process, costs_.systemCall);
    deliverPending(process);
}

// sigvec(signal, new, old), where each record is a handler, a mask and a signal-stack flag.
void System::setSignalAction(const Request& request) {
    AddressSpace& space = request.process.space;
    const std::uint32_t signal = request.argument(0);
    if (signal == 0 || signal >= signals::count || signal == signals::kill)
        throw CallFailure{Error::Invalid};
    SignalState::Action& action = request.process.signals.actions[signal];
    SignalState::Action wanted = action;
    if (const VirtualAddress given = request.argument(1))
        wanted = {space.readWord(given), space.readWord(given + 4), space.readWord(given + 8)};
    if (const VirtualAddress old = request.argument(2))
        space.writeWords(old, std::array{action.handler, action.mask, action.onStack});
    action = wanted;
    request.succeed(0);
}

// sigstack(new, old), where each record is a stack's top and whether it is in use.
void System::setSignalStack(const Request& request) {
    AddressSpace& space = request.process.space;
    SignalState& state = request.process.signals;
    std::array wanted{state.stack, state.onStack};
    if (const VirtualAddress given = request.argument(0))
        wanted = {space.readWord(given), space.readWord(given + 4)};
    if (const VirtualAddress old = request.argument(1))
        space.writeWords(old, std::array{state.stack, state.onStack});
    state.stack = wanted[0];
    state.onStack = wanted[1];
    request.succeed(0);
}

} // namespace multimax::umax
