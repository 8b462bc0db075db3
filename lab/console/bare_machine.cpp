#include "lab/console/bare_machine.hpp"

#include "compiler/joyce/pcode_file.hpp"
#include "lab/console/time_limit.hpp"
#include "support/coff.hpp"
#include "support/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace multimax::lab::console {
namespace {

constexpr hardware::address_map::Range romRange = hardware::address_map::rom;

std::vector<std::uint8_t> romImageOf(const Executable& executable) {
    std::vector<std::uint8_t> image(romRange.bytes);
    for (const Section& section : executable.sections) {
        if (!romRange.contains(section.address))
            continue;
        const std::uint32_t offset = section.address - romRange.start;
        if (section.size > romRange.bytes - offset)
            throw InputError(fmt::format("the ROM holds {} bytes, but the program needs {}",
                                         romRange.bytes, std::uint64_t{offset} + section.size));
        std::ranges::copy(section.bytes, image.begin() + offset);
    }
    return image;
}

} // namespace

Executable loadRom(const std::string& path, const std::vector<std::string>& includeFolders,
                   std::vector<Diagnostic>* warnings) {
    const auto [name, bytes] = ProgramFile(path);
    const std::string lowerName = lowerCase(name);
    if (lowerName.ends_with(".joyce") || joyce::isPcode(bytes))
        throw InputError(
            fmt::format("{} is a Joyce program, which needs the shim; boot with no --rom", name));
    Executable rom;
    if (isCoff(bytes)) {
        rom = readCoff(bytes, name);
    } else if (lowerName.ends_with(".s") || lowerName.ends_with(".asm")) {
        assembler::Options options;
        options.includeFolders = includeFolders;
        options.raw = true;
        options.origin = romRange.start;
        const assembler::Assembly assembly = assembler::assembleText(bytes, name, options);
        rom = assembly.executable;
        if (warnings != nullptr)
            *warnings = assembly.warnings;
    } else {
        rom.entry = romRange.start;
        rom.sections.push_back({SectionKind::Text,
                                romRange.start,
                                static_cast<std::uint32_t>(bytes.size()),
                                {bytes.begin(), bytes.end()}});
    }
    if (!holdsContents(rom, rom.entry))
        throw InputError(fmt::format("{} has no instructions to start with", name));
    return rom;
}

BareMachine::BareMachine(Executable rom, const Settings& settings,
                         const hardware::RunOptions& options, std::optional<double> maxSeconds)
    : machine(settings.hardware, romImageOf(rom), options), rom_(std::move(rom)),
      maxSeconds_(maxSeconds), deadline_(deadlineOf(machine, maxSeconds)),
      spinChecks_(machine.time, 0), dryRun_(machine) {
    // An executable cannot be moved, so one that was made for shared memory goes there.
    for (const Section& section : rom_.sections) {
        if (romRange.contains(section.address))
            continue;
        if (std::uint64_t{section.address} + section.size >
            std::uint64_t{settings.hardware.memoryMbytes} << 20)
            throw InputError(fmt::format(
                "the section at {:#x} is neither in the ROM, at {:#x}, nor in shared memory",
                section.address, romRange.start));
        machine.poke(section.address, section.bytes);
    }
    for (unsigned cpu = 0; cpu < machine.cpuCount(); ++cpu)
        machine.cpu(cpu).registers.r[ns32000::Pc] = rom_.entry;
}

bool BareMachine::advance(double microseconds) {
    using Reason = hardware::Stop::Reason;
    Clock limit = std::min(deadline_, machine.now() + machine.time.clocksIn(microseconds));
    while (!outcome_ && machine.now() < limit) {
        const Reason reason =
            machine.run(maxSeconds_ ? limit : std::min(limit, spinChecks_.dueAt())).reason;
        if (reason == Reason::Halt && ++haltedCpus_ == machine.cpuCount())
            conclude(Outcome::Done,
                     fmt::format("every CPU has halted, after {:.6f} simulated seconds\n",
                                 machine.time.microseconds(machine.now()) / 1e6));
        else if (machine.now() >= deadline_)
            conclude(Outcome::TimeLimit, timeLimitReport(maxSeconds_));
        else if (reason == Reason::Stuck && maxSeconds_)
            limit = deadline_;
        else if (!maxSeconds_ && machine.now() >= spinChecks_.dueAt())
            checkSpinning();
    }
    return !outcome_;
}

void BareMachine::checkSpinning() {
    std::vector<hardware::DryRun::Thread> threads;
    for (unsigned cpu = 0; cpu < machine.cpuCount(); ++cpu)
        if (!machine.cpu(cpu).halted)
            threads.push_back({cpu, machine.cpu(cpu).save()});
    const std::uint64_t steps = spinChecks_.steps(machine.cpuCount() - haltedCpus_);
    if (dryRun_.allWaitForEver(threads, {.steps = steps, .allowsStores = true}))
        conclude(Outcome::Deadlock,
                 "deadlock: every CPU that has not halted is in a loop that nothing will end\n");
    spinChecks_.moveBeyond(machine.now());
}

void BareMachine::conclude(Outcome outcome, std::string cause) {
    outcome_ = outcome;
    report_ = std::move(cause);
    std::map<std::uint32_t, std::vector<unsigned>> cpusAt;
    for (unsigned cpu = 0; cpu < machine.cpuCount(); ++cpu)
        if (!machine.cpu(cpu).halted)
            cpusAt[machine.cpu(cpu).registers.r[ns32000::Pc]].push_back(cpu);
    for (const auto& [address, cpus] : cpusAt) {
        const std::string label = rom_.describeAddress(address);
        report_ += fmt::format("CPU {} at {:#x}{}\n", fmt::join(cpus, ", "), address,
                               label.empty() ? "" : " (" + label + ")");
    }
}

} // namespace multimax::lab::console
