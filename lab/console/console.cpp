// The passing of time, and who gets each line.
#include "lab/console/console.hpp"

#include "lab/console/listings.hpp"

#include <fmt/core.h>

namespace multimax::lab::console {
namespace {

std::string_view endingOf(Outcome outcome) {
    constexpr std::array endings = {"done", "failed", "failed", "deadlocked", "stopped", "killed"};
    return endings.at(static_cast<std::size_t>(outcome));
}

} // namespace

Console::Console(Request request)
    : request_(std::move(request)), computer_(request_.settings, request_.options),
      memoryForJobs_(computer_.system.freeBytes()), limit_(computer_.machine, request_.maxSeconds) {
    screen_.say(computer_.machine.controlCard.console);
    screen_.say("\nThis is not Encore's UMAX. It is the emulator's shim, which stands in for it.\n"
                "Type `help` for the commands, or try `joyce -p 4 example:primes`.\n\n");
}

const ActiveJob* Console::foreground() const {
    return jobs_.empty() || jobs_.back().command.background ? nullptr : &jobs_.back();
}

Console::State Console::state() const {
    if (halted_)
        return State::Halted;
    if (foreground() != nullptr && foreground()->job->awaitsInput())
        return State::JobInput;
    return awaited_.empty() && !wakeAt_ ? State::Prompt : State::Busy;
}

bool Console::hasWork() const {
    return wakeAt_ || jobs_.size() > (state() == State::JobInput ? 1 : 0);
}

void Console::enter(std::string line) {
    typed_.emplace_back(std::move(line));
    actOnInput();
}

void Console::endInput() {
    typed_.emplace_back();
    actOnInput();
}

void Console::interrupt() {
    if (!request_.scripted)
        typed_.clear();
    commands_.clear();
    if (state() == State::Prompt || halted_)
        return;
    if (!request_.echo && state() == State::JobInput)
        screen_.typed("");
    if (foreground() != nullptr)
        stop(jobs_.back(), "interrupted");
    awaited_.clear();
    wakeAt_.reset();
    status_ = Status::Interrupted;
    actOnInput();
}

void Console::actOnInput() {
    for (;;) {
        if (state() == State::Prompt && !commands_.empty()) {
            Command command = std::move(commands_.front());
            commands_.pop_front();
            execute(std::move(command));
        } else if ((state() == State::Prompt || state() == State::JobInput) && !typed_.empty()) {
            const std::optional<std::string> line = std::move(typed_.front());
            typed_.pop_front();
            takeLine(line);
        } else {
            return;
        }
    }
}

void Console::takeLine(const std::optional<std::string>& line) {
    if (state() == State::JobInput) {
        const ActiveJob& reader = *foreground();
        screen_.typed(request_.echo ? line.value_or("") + '\n' : "");
        if (line)
            reader.terminal->type(*line);
        else
            reader.terminal->endInput();
        return computer_.system.wakeReaders(reader.job->processes());
    }
    if (!line)
        return haltMachine();
    if (request_.echo)
        screen_.say(fmt::format("{}{}\n", prompt, *line));
    try {
        const std::vector<Command> parsed = parseLine(*line);
        commands_.assign(parsed.begin(), parsed.end());
    } catch (const InputError& error) {
        screen_.say(fmt::format("shim: {}\n", error.what()));
        status_ = Status::BadUsage;
    }
}

bool Console::advance(double microseconds) {
    const hardware::Machine& machine = computer_.machine;
    if (hasWork())
        limit_.advance(machine.now() + machine.time.clocksIn(microseconds),
                       [this](Clock until) { return runJobsTo(until); });
    if (!halted_ && limit_.reached()) {
        screen_.say(limit_.report());
        haltMachine();
        status_ = Status::TimeLimit;
    }
    return hasWork();
}

// A job's deadlock ends only that job, whatever the session's time limit.
Progress Console::runJobsTo(Clock limit) {
    limit = std::min(limit, wakeAt_.value_or(limit));
    for (const ActiveJob& active : jobs_)
        limit = std::min(limit, active.job->nextUpdate());
    const umax::System::Pause pause = computer_.system.run(limit);
    for (ActiveJob& active : jobs_) {
        active.job->update();
        if (!active.job->outcome() && active.job->spinsForGood())
            active.job->concludeAsSpinning();
    }
    retireEndedJobs();
    if (wakeAt_ && computer_.machine.now() >= *wakeAt_)
        wakeAt_.reset();
    if (foreground() != nullptr && (jobs_.size() == 1 || state() == State::JobInput))
        foreground()->terminal->flush();
    actOnInput();
    return {.over = !hasWork(), .handsBack = pause == umax::System::Pause::Interrupted};
}

void Console::retireEndedJobs() {
    for (ActiveJob& active : jobs_)
        if (active.job->outcome())
            retire(active);
    jobs_.remove_if([](const ActiveJob& active) { return active.job->outcome().has_value(); });
}

void Console::retire(ActiveJob& active) {
    const RunResult result = active.job->result();
    computer_.system.abandon(active.job->processes());
    active.terminal->flush();
    screen_.say(result.report);
    if (active.command.background)
        screen_.say(fmt::format("[{}] {}: {}\n", active.number, endingOf(result.outcome),
                                active.command.text));
    if (active.timed)
        screen_.say(timeReport(result.statistics, active.program.language().hasTasks));

    const Status status = statusOf(result.outcome);
    if (awaited_.erase(active.number) != 0) {
        if (status_ == Status::Done)
            status_ = status;
    } else if (active.command.background) {
        // A job that was killed on purpose is no cause for `wait` to fail.
        const Status kept = result.outcome == Outcome::Interrupted ? Status::Done : status;
        endedJobs_[fmt::format("%{}", active.number)] = kept;
        endedJobs_[std::to_string(active.job->processes().firstProcess)] = kept;
    }
}

void Console::stop(ActiveJob& active, const std::string& cause) {
    active.job->conclude(Outcome::Interrupted, cause.empty() ? "" : cause + '\n');
    retireEndedJobs();
}

void Console::haltMachine() {
    awaited_.clear();
    wakeAt_.reset();
    if (!jobs_.empty() && !limit_.reached())
        screen_.say("Halting with jobs still running; `wait` would have let them finish.\n");
    while (!jobs_.empty())
        stop(jobs_.front(), "");
    screen_.say("The machine has halted.\n");
    halted_ = true;
}

} // namespace multimax::lab::console
