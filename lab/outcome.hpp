// How a run ends, and the one loop that takes a job, a console or a bare machine there.
#pragma once

#include "emulator/multimax/machine.hpp"

#include <functional>

namespace multimax::lab {

enum class Outcome : std::uint8_t { Done, BadFile, Failure, Deadlock, TimeLimit, Interrupted };

std::string_view nameOf(Outcome outcome);

// Of the program, and of a command at its console.
enum class ExitStatus : std::uint8_t {
    Done,
    SourceErrors,
    BadUsage,
    Failure,
    Deadlock,
    TimeLimit,
    Interrupted = 130, // as shells report SIGINT
};

ExitStatus statusOf(Outcome outcome);

// Simulated time is kept in 64 bits of picoseconds, which this stays well within.
inline constexpr double longestRunSeconds = 1e6;

// Throws InputError if it is out of range.
void checkTimeLimit(std::optional<double> maxSeconds);

// What has become of the work when the machine pauses.
struct Progress {
    bool over = false;
    bool handsBack = false;    // to the caller, however much time is left
    bool allAsleep = false;    // so that nothing can happen however long it runs
    bool spinsForGood = false; // proved, which is a deadlock unless a time limit was asked for
};

class TimeLimit {
public:
    // From the machine's present on. Throws InputError if it is out of range.
    TimeLimit(const hardware::Machine& machine, std::optional<double> maxSeconds);

    // Calls `runTo` at least once, and until the machine reaches `until`. Returns the outcome that
    // it imposes, if any: TimeLimit or Deadlock.
    std::optional<Outcome> advance(hardware::Clock until,
                                   const std::function<Progress(hardware::Clock)>& runTo) const;

    bool reached() const { return machine_.now() >= deadline_; }
    std::string report() const;

private:
    const hardware::Machine& machine_;
    std::optional<double> maxSeconds_;
    hardware::Clock deadline_ = 0;
};

} // namespace multimax::lab
