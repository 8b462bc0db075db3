#include "lab/console/bare_machine.hpp"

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
    const ProgramFile file(path);
    const auto& [name, bytes] = file;
    Executable rom;
    if (const FileKind kind = file.kind(); kind.language != nullptr) {
        if (kind.language->hasTasks)
            throw InputError(
                fmt::format("{} is {} program, which needs the shim; boot with no --rom", name,
                            withArticle(kind.language->name)));
        const GuestProgram program = translate(file, kind, {includeFolders, romRange.start});
        rom = *program.code->machineCode();
        if (warnings != nullptr)
            *warnings = program.warnings;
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
      limit_(machine, maxSeconds), spinChecks_(machine.time, 0), dryRun_(machine) {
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
    if (outcome_)
        return false;
    const std::optional<Outcome> imposed =
        limit_.advance(machine.now() + machine.time.clocksIn(microseconds),
                       [this](Clock until) { return runTo(until); });
    if (imposed == Outcome::Deadlock)
        conclude(*imposed,
                 "deadlock: every CPU that has not halted is in a loop that nothing will end\n");
    else if (imposed)
        conclude(*imposed, limit_.report());
    return !outcome_;
}

Progress BareMachine::runTo(Clock limit) {
    using Reason = hardware::Stop::Reason;
    const Reason reason =
        machine.run(spinsForGood_ ? limit : std::min(limit, spinChecks_.dueAt())).reason;
    if (reason == Reason::Halt && ++haltedCpus_ == machine.cpuCount())
        conclude(Outcome::Done,
                 fmt::format("every CPU has halted, after {:.6f} simulated seconds\n",
                             machine.time.microseconds(machine.now()) / 1e6));
    else if (!spinsForGood_ && machine.now() >= spinChecks_.dueAt())
        checkSpinning();
    return {.over = outcome_.has_value(),
            .allAsleep = reason == Reason::Stuck,
            .spinsForGood = spinsForGood_};
}

void BareMachine::checkSpinning() {
    std::vector<hardware::DryRun::Thread> threads;
    for (unsigned cpu = 0; cpu < machine.cpuCount(); ++cpu)
        if (!machine.cpu(cpu).halted)
            threads.push_back({cpu, machine.cpu(cpu).save()});
    const std::uint64_t steps = spinChecks_.steps(machine.cpuCount() - haltedCpus_);
    spinsForGood_ = dryRun_.allWaitForEver(threads, {.steps = steps, .allowsStores = true});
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
