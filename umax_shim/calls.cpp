// The entry to system calls, and those that concern processes, memory and time.
//
// The number is in r0 and r1 points at the arguments. A call returns with the carry clear and its
// results in r0 and r1, or with the carry set and an error number in r0. That is the convention
// of OSF/1 on this machine; UMAX's is taken to be the same.
#include "umax_shim/system.hpp"

#include <fmt/core.h>

namespace multimax::umax {
namespace {

using namespace ns32000;

constexpr std::size_t mostProcesses = 1000;

// The clock starts at midnight on 1 June 1989, so that runs repeat.
constexpr std::uint64_t bootSeconds = 612'662'400;

constexpr VirtualAddress roundedToPage(VirtualAddress address) {
    return (address + pageOffsetMask) & ~pageOffsetMask;
}

} // namespace

void System::Request::succeed(std::uint32_t result) const {
    registers.r[0] = result;
    registers.set(psr::carry, false);
    ++registers.r[Pc];
}

void System::Request::succeed(std::uint32_t result, std::uint32_t second) const {
    succeed(result);
    registers.r[1] = second;
}

void System::systemCall(Process& process) {
    Registers& registers = scheduler_.registersOf(process);
    Request request{process, registers, registers.r[1]};
    try {
        auto call = static_cast<Call>(registers.r[0]);
        if (call == Call::Indirect) {
            call = static_cast<Call>(request.argument(0));
            request.arguments += 4;
        }
        const bool inLibrary = call >= Call::FormatInteger && call <= Call::ParseReal;
        scheduler_.charge(process, inLibrary ? costs_.libraryCall : costs_.systemCall);
        perform(call, request);
    } catch (const CallFailure& failure) {
        if (failure.error == Error::Interrupted) {
            pause_ = Pause::Interrupted; // the call is made again if the run goes on
            return;
        }
        request.succeed(static_cast<std::uint32_t>(failure.error));
        registers.set(psr::carry, true);
    }
}

void System::perform(Call call, Request request) {
    using namespace open_flags;
    Process& process = request.process;
    switch (call) {
    case Call::Exit: return end(process, (request.argument(0) & 0xFF) << 8);
    case Call::Fork: return fork(request);
    case Call::Wait: return wait(request);
    case Call::Getpid: return request.succeed(process.id, process.parent);
    case Call::Break: setBreak(process, request.argument(0)); return request.succeed(0);
    case Call::Share: return share(request);
    case Call::Gettimeofday: return timeOfDay(request);
    case Call::MapCounter: {
        const PhysicalAddress counter = hardware::address_map::microsecondCounter.start;
        process.space.mapDevice(layout::counterPage, counter);
        return request.succeed(layout::counterPage | (counter & pageOffsetMask));
    }
    case Call::Read: return read(request);
    case Call::Write: return write(request);
    case Call::Open: {
        const std::uint32_t flags = request.argument(1);
        return open(request, flags, (flags & create) != 0 ? request.argument(2) : 0);
    }
    case Call::Creat: return open(request, writeOnly | create | truncate, request.argument(1));
    case Call::Close: descriptor(request).reset(); return request.succeed(0);
    case Call::Kill: return kill(request);
    case Call::Sigvec: return setSignalAction(request);
    case Call::Sigstack: return setSignalStack(request);
    case Call::Sigreturn: return leaveHandler(process, request.argument(0));
    case Call::FormatInteger:
    case Call::FormatReal:
    case Call::ParseReal: return convertNumber(call, request);
    default: break;
    }
    if (process.signals.actions[signals::badCall].handler == signals::defaultAction)
        return endWithMessage(
            process, signals::badCall,
            fmt::format("unknown system call {}", static_cast<std::uint32_t>(call)));
    request.succeed(static_cast<std::uint32_t>(Error::Invalid));
    request.registers.set(psr::carry, true);
    process.signals.pending |= signals::bit(signals::badCall);
    deliverPending(process);
}

// r1 is 0 in the parent and 1 in the child. Each finds the other's id in r0.
void System::fork(const Request& request) {
    if (processes_.size() >= mostProcesses)
        throw CallFailure{Error::TryAgain};
    Process& parent = request.process;
    Process copy(parent.space.fork());
    copy.parent = parent.id;
    copy.job = parent.job;
    copy.registers = request.registers;
    copy.firstBreak = parent.firstBreak;
    copy.programBreak = parent.programBreak;
    copy.files = parent.files;
    copy.signals = parent.signals;
    copy.signals.pending = 0;
    Process& child = adopt(std::move(copy));
    Request{child, child.registers, 0}.succeed(parent.id, 1);
    request.succeed(child.id, 0);
    scheduler_.charge(parent, costs_.fork);
    scheduler_.makeReady(child, machine_.cpu(parent.cpu).clock);
}

// Returns a child's id and status. A process that must wait makes the call again when it wakes.
void System::wait(const Request& request) {
    Process& parent = request.process;
    bool hasChildren = false;
    const Process* ended = nullptr;
    for (const auto& [id, child] : processes_) {
        if (child.parent != parent.id)
            continue;
        hasChildren = true;
        if (child.state == State::Ended && (ended == nullptr || child.since < ended->since))
            ended = &child;
    }
    if (!hasChildren)
        throw CallFailure{Error::NoChildren};
    parent.waitsToRead = false;
    if (ended == nullptr)
        return scheduler_.suspend(parent, State::Waiting);
    const Clock now = machine_.cpu(parent.cpu).clock;
    const Clock untilGone = std::max(ended->since, now) - now;
    scheduler_.charge(parent, machine_.time.microseconds(untilGone) + costs_.reap);
    request.succeed(ended->id, ended->status);
    processes_.erase(ProcessId{ended->id});
}

void System::setBreak(Process& process, VirtualAddress address) {
    if (address < process.firstBreak || address > layout::breakLimit)
        throw CallFailure{Error::NoMemory};
    const VirtualAddress oldEnd = roundedToPage(process.programBreak);
    const VirtualAddress newEnd = roundedToPage(address);
    if (newEnd < oldEnd) {
        process.space.unmap(newEnd, oldEnd - newEnd);
        machine_.cpu(process.cpu).writeMmu(MmuRegister::Ptb1, process.space.pageTable());
    } else {
        if (newEnd - oldEnd > freeBytes())
            throw CallFailure{Error::NoMemory};
        try {
            process.space.map(oldEnd, newEnd - oldEnd);
        } catch (const CallFailure&) {
            process.space.unmap(oldEnd, newEnd - oldEnd);
            throw;
        }
    }
    process.programBreak = address;
}

// share(address, bytes), as recalled: children forked later share the pages, and address 0 asks
// for new ones. Returns the address.
void System::share(const Request& request) {
    Process& process = request.process;
    VirtualAddress address = request.argument(0);
    const std::uint32_t bytes = request.argument(1);
    if (bytes == 0 || bytes > layout::breakLimit)
        throw CallFailure{Error::Invalid};
    if (address == 0) {
        address = roundedToPage(process.programBreak);
        setBreak(process, roundedToPage(address + bytes));
    }
    process.space.share(address, bytes);
    request.succeed(address);
}

void System::timeOfDay(const Request& request) {
    const Clock clock = machine_.cpu(request.process.cpu).clock;
    const std::uint64_t elapsed = machine_.time.wholeMicroseconds(clock);
    const std::array time = {static_cast<std::uint32_t>(bootSeconds + elapsed / 1'000'000),
                             static_cast<std::uint32_t>(elapsed % 1'000'000)};
    if (const VirtualAddress result = request.argument(0))
        request.process.space.writeWords(result, time);
    if (const VirtualAddress zone = request.argument(1))
        request.process.space.writeWords(zone, std::array{0U, 0U});
    request.succeed(0);
}

} // namespace multimax::umax
