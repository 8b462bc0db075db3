// The user's changes to a debugged run. Like input, they are kept in a journal for replays.
#include "lab/monitor/debugger.hpp"

#include "support/errors.hpp"

#include <fmt/core.h>

namespace multimax::lab {

void Debugger::requireChangeable() const {
    if (run_.job.outcome().value_or(Outcome::Deadlock) != Outcome::Deadlock)
        throw InputError("the run is over; go back to change it");
}

void Debugger::setRegisters(unsigned cpu, const ns32000::Registers& registers) {
    constexpr std::uint16_t usersFlags = ns32000::psr::implemented & 0xFF;
    requireChangeable();
    if (cpu >= machine().cpuCount() || runtime().processOn(cpu) == nullptr)
        throw InputError(fmt::format("CPU {} has no process", cpu));
    const ns32000::Registers& old = machine().processor(cpu).cpu.registers;
    if (((old.psr ^ registers.psr) & ~usersFlags) != 0)
        throw InputError(
            fmt::format("only the flags C, T, L, F, Z and N of the PSR can be changed; "
                        "its other bits must stay {:#06x}",
                        old.psr & ~usersFlags));
    const bool jumps = old.r[ns32000::Pc] != registers.r[ns32000::Pc];
    addChange([=](hardware::Machine& changed) {
        if (jumps) // which empties the prefetch queue
            changed.cpu(cpu).resume(registers);
        else
            changed.cpu(cpu).registers = registers;
    });
}

void Debugger::setMemory(unsigned cpu, std::uint32_t address, std::span<const std::uint8_t> bytes) {
    requireChangeable();
    const umax::AddressSpace* space = spaceOf(cpu);
    std::map<hardware::PhysicalAddress, std::vector<std::uint8_t>> pieces; // one for each page
    while (!bytes.empty()) {
        const auto physical = space != nullptr ? space->translate(address) : std::nullopt;
        if (!physical)
            throw InputError(fmt::format("there is no memory at {:#x} at this time", address));
        const auto piece = bytes.first(
            std::min<std::size_t>(bytes.size(), ns32000::pageBytes - address % ns32000::pageBytes));
        pieces[*physical].assign(piece.begin(), piece.end());
        address += static_cast<std::uint32_t>(piece.size());
        bytes = bytes.subspan(piece.size());
    }
    addChange([pieces](hardware::Machine& changed) {
        for (const auto& [physical, piece] : pieces)
            changed.poke(physical, piece);
    });
}

void Debugger::addChange(std::function<void(hardware::Machine&)> make) {
    tracker_.end();
    history_.forgetAfter(now());
    changes_.resize(changesMade_);
    for (const std::shared_ptr<ReplayedFile>& file : files_)
        file->forgetFuture();
    furthest_ = now().clock;
    if (programStart_ && *programStart_ > now().clock)
        programStart_.reset();
    for (Companion* companion : companions_)
        companion->forgetFuture(now().clock);
    changes_.push_back({now(), std::move(make)});
    makeDueChanges();
}

void Debugger::makeDueChanges() {
    for (; changesMade_ < changes_.size(); ++changesMade_) {
        const Change& change = changes_[changesMade_];
        if (now().steps < change.moment.steps || now().clock < change.moment.clock)
            return;
        change.make(run_.machine());
        tracker_.rereadWatchedWords();
        run_.job.runtime().noteChange();

        // The change may have ended a deadlock, so the job must judge it afresh.
        Job::State job = run_.job.save();
        job.outcome.reset();
        job.report.clear();
        job.findings.clear();
        job.spinsForGood = false;
        run_.job.restore(job);
        run_.job.update();
    }
}

} // namespace multimax::lab
