// Booting, and the life of processes.
#include "umax_shim/system.hpp"

#include "support/errors.hpp"

#include <fmt/core.h>

namespace multimax::umax {
namespace {

using namespace ns32000;
using Reason = hardware::Stop::Reason;

// What the ROM leaves; see roms/boot.s.
constexpr PhysicalAddress bootFlag = 0xFFFC7FFE;
constexpr std::uint32_t operate = 1;
constexpr unsigned parametersRegister = 7, memoryBytesField = 0, cpusPassedField = 4;

} // namespace

std::uint32_t boot(hardware::Machine& machine) {
    const Clock patience = machine.time.clocksIn(600e6);
    unsigned halted = 0;
    while (halted < machine.cpuCount() && machine.run(patience).reason == Reason::Halt)
        ++halted;
    const auto field = [&](unsigned offset) {
        const PhysicalAddress at = machine.cpu(0).registers.r[parametersRegister] + offset;
        return machine.controlCard.answers(at) ? machine.controlCard.read({at & ~3U}) : 0;
    };
    if (halted < machine.cpuCount() || machine.controlCard.read({bootFlag, 2}) != operate ||
        field(cpusPassedField) != machine.cpuCount())
        throw InputError("the machine did not boot; its console shows:\n" +
                         machine.controlCard.console);
    return field(memoryBytesField);
}

System::System(hardware::Machine& machine, const Settings& costs)
    : machine_(machine), costs_(costs), frames_(machine, boot(machine)),
      scheduler_(machine, costs) {
    machine.hostTakesUserTraps = true;
    for (unsigned cpu = 0; cpu < machine.cpuCount(); ++cpu) {
        machine.cpu(cpu).writeMmu(MmuRegister::Mcr, mcr::translateUser | mcr::dualSpace);
        machine.cpu(cpu).clock = machine.now(); // they leave the ROM together
    }
}

Process& System::adopt(Process process) {
    process.id = ++lastId_;
    process.numberInJob = process.job->processesCreated++;
    ++process.job->liveProcesses;
    return processes_.emplace(lastId_, std::move(process)).first->second;
}

// Text is writable, as under the oldest magic number, and private unless the program shares it.
void System::load(Process& process, const std::vector<std::string>& arguments) {
    const ProcessGroup& job = *process.job;
    process.firstBreak = pageBytes;
    for (const Section& section : job.executable.sections) {
        const std::uint64_t end = std::uint64_t{section.address} + section.size;
        if (section.size != 0 && (section.address < pageBytes || end > layout::breakLimit))
            throw InputError(
                fmt::format("cannot load {}: its section at {:#x} is outside {:#x} to {:#x}",
                            job.name, section.address, pageBytes, layout::breakLimit));
        process.space.map(section.address, section.size);
        process.space.write(section.address,
                            std::string(section.bytes.begin(), section.bytes.end()));
        if (section.size != 0)
            process.firstBreak = std::max(process.firstBreak, static_cast<VirtualAddress>(end));
    }
    process.programBreak = process.firstBreak;

    // argc, the arguments, a null, and an empty environment. The name comes lowest and the stack
    // starts on a boundary, so that the name's length moves nothing in the cache.
    std::vector<std::uint32_t> words(arguments.size() + 3);
    words[0] = static_cast<std::uint32_t>(arguments.size());
    VirtualAddress top = layout::stackTop;
    for (std::size_t n = arguments.size(); n-- > 0;) {
        top -= static_cast<std::uint32_t>(arguments[n].size() + 1);
        process.space.write(top, {arguments[n].c_str(), arguments[n].size() + 1});
        words[n + 1] = top;
    }
    constexpr std::uint32_t argumentBytes = 1024;
    top = ((top - static_cast<std::uint32_t>(4 * words.size())) & ~(argumentBytes - 1));
    process.space.writeWords(top, words);

    process.registers.psr = psr::user | psr::userStack | psr::interrupts;
    process.registers.r[Sp] = top;
    process.registers.r[Pc] = job.executable.entry;
}

void System::start(const std::shared_ptr<ProcessGroup>& job,
                   const std::vector<std::string>& arguments) {
    const std::string tooLarge = fmt::format(
        "cannot load {}: it does not fit in the machine's memory; raise memory.mbytes", job->name);
    if (freeBytes() == 0)
        throw InputError(tooLarge);
    Process first(AddressSpace(machine_, frames_));
    first.job = job;
    first.files = {job->environment.input, job->environment.output, job->environment.error};
    std::vector<std::string> all{job->name};
    all.insert(all.end(), arguments.begin(), arguments.end());
    try {
        load(first, all);
    } catch (const CallFailure&) {
        first.space.release();
        throw InputError(tooLarge);
    } catch (const InputError&) {
        first.space.release();
        throw;
    }
    Process& process = adopt(std::move(first));
    job->firstProcess = process.id;
    job->startedAt = machine_.now();
    scheduler_.makeReady(process, machine_.now() + machine_.time.clocksIn(costs_.start));
}

void System::end(Process& process, std::uint32_t status) {
    scheduler_.charge(process, costs_.exit);
    scheduler_.suspend(process, State::Ended);
    process.status = status;
    process.space.release();
    process.files = {};

    ProcessGroup& job = *process.job;
    job.endedAt = std::max(job.endedAt, process.since);
    if (process.id == job.firstProcess)
        job.status = status;
    if (--job.liveProcesses == 0)
        pause_ = Pause::JobEnded;

    for (auto& [id, other] : processes_) {
        if (other.parent == process.id)
            other.parent = 0;
        if (id == process.parent && other.state == State::Waiting)
            scheduler_.makeReady(other, std::max(other.since, process.since));
    }
}

void System::abandon(const ProcessGroup& job) {
    for (auto& [id, process] : processes_)
        if (process.job.get() == &job && process.state != State::Ended)
            end(process, signals::kill);
}

// A process that waits for a child is as stuck as its children are.
bool System::spinsForGood(const ProcessGroup& job, const hardware::DryRun::Effort& effort) {
    std::vector<hardware::DryRun::Thread> threads;
    for (const auto& [id, process] : processes_) {
        if (process.job.get() != &job || process.state == State::Ended)
            continue;
        if (process.state == State::Waiting && process.waitsToRead)
            return false;
        if (process.state == State::Running) {
            threads.push_back({process.cpu, machine_.cpu(process.cpu).save()});
        } else if (process.state == State::Ready) {
            threads.push_back({job.firstCpu, machine_.cpu(job.firstCpu).save()});
            Cpu::Snapshot& state = threads.back().state;
            state.state.registers = process.registers;
            state.state.halted = state.state.stringUnfinished = false;
            state.mmu.pageTables[1] = process.space.pageTable();
            state.mmu.tlb.remove(1);
        }
    }
    if (!dryRun_)
        dryRun_ = std::make_unique<hardware::DryRun>(machine_);
    return dryRun_->allWaitForEver(threads, effort);
}

System::Snapshot System::save() const {
    Snapshot snapshot{frames_, scheduler_.save(), processes_, {}, lastId_};
    for (const auto& [id, process] : processes_)
        snapshot.jobs.emplace(process.job, *process.job);
    return snapshot;
}

void System::restore(const Snapshot& snapshot) {
    frames_ = snapshot.frames;
    processes_ = snapshot.processes;
    scheduler_.restore(snapshot.scheduler, processes_);
    for (const auto& [job, progress] : snapshot.jobs)
        static_cast<JobProgress&>(*job) = progress;
    lastId_ = snapshot.lastId;
}

System::Pause System::run(Clock limit) {
    for (pause_.reset(); !pause_;) {
        std::erase_if(processes_, [](const auto& entry) {
            return entry.second.state == State::Ended && entry.second.parent == 0;
        });
        scheduler_.dispatch();
        const std::optional<Clock> preemption = scheduler_.nextPreemption();
        const hardware::Stop stop = machine_.run(std::min(limit, preemption.value_or(limit)));
        if (stop.reason == Reason::Trap) {
            trap(*scheduler_.runningOn(stop.cpu), stop.trap);
        } else if (stop.reason == Reason::Halt) {
            // WAIT in a user's program lasts until the clock's next interrupt.
            scheduler_.charge(*scheduler_.runningOn(stop.cpu), costs_.timeSlice);
            machine_.cpu(stop.cpu).halted = false;
        } else if (!stop.requested && machine_.now() >= limit) {
            pause_ = stop.reason == Reason::Stuck && !preemption ? Pause::Stuck : Pause::Limit;
        }
        if (stop.requested && !pause_)
            pause_ = Pause::Requested;
    }
    return *pause_;
}

} // namespace multimax::umax
