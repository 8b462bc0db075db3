// A run that somebody watches: it goes at a chosen speed, and never holds its caller up for long.
#pragma once

#include "ui/gui/model/recorder.hpp"

#include <chrono>

namespace multimax::gui::model {

struct Speed {
    std::string_view name;
    double transactionsPerSecond = 0; // in slow motion
    double timesRealTime = 0;         // otherwise

    bool slowMotion() const { return transactionsPerSecond != 0; }
};

inline constexpr std::array<Speed, 10> speeds{{
    {"1 transaction/s", 1},
    {"3 transactions/s", 3},
    {"10 transactions/s", 10},
    {"1/100,000 of real time", 0, 1e-5},
    {"1/10,000 of real time", 0, 1e-4},
    {"1/1,000 of real time", 0, 1e-3},
    {"1/100 of real time", 0, 1e-2},
    {"1/10 of real time", 0, 1e-1},
    {"real time", 0, 1},
    {"flat out", 0, 1e9},
}};

struct Pace {
    std::size_t speed = 7;    // an index into `speeds`
    bool sharingOnly = false; // steps and slow motion pass over other transactions
};

// All that decides what a run does, but for the program.
struct Setup {
    lab::Settings settings;
    unsigned processors = 1;
    std::uint64_t seed = 0;
    std::string input;

    lab::RunRequest request() const;
};

// Why the run stands where it does.
struct Notice {
    enum class Kind : std::uint8_t { None, Breakpoint, Finished, Trouble };

    Kind kind = Kind::None;
    std::string text{};
    std::vector<SourceLine> marks{}; // the lines that it is about
    std::optional<unsigned> cpu{};
};

class Playback {
public:
    enum class Mode : std::uint8_t { Paused, Running, Stepping, Seeking };

    // It begins by seeking the program's start. Throws InputError.
    Playback(std::shared_ptr<const lab::GuestProgram> guest, const Setup& setup, const Pace& pace);

    // These say what is wanted, and update() does it.
    void run();
    void pause();
    void step(const lab::Goal& goal);
    void stepBack(const lab::Goal& goal);
    void seek(double microseconds); // from the program's start

    // `elapsed` host seconds have passed since the last call. Works for about `budget` more.
    void update(double elapsed, double budget);

    // Updates until it is paused.
    void settle();

    Mode mode() const { return mode_; }
    bool started() const { return debugger.programStart().has_value(); }
    bool ended() const { return debugger.run().job.outcome().has_value(); }

    // These stand still during the start-up and the exit.
    double time() const { return started() ? std::max(0.0, debugger.timeOf(recorder.end())) : 0; }
    double furthestTime() const { return furthest_; }

    double target() const { return target_; } // while seeking
    const Notice& notice() const { return notice_; }

    // Simulated time for each unit of the host's, lately.
    double achievedSpeed() const { return achieved_; }

    // The transaction to tell of, if any, and how far its journey has been shown, from 0 to 1.
    const BusRecord* featured() const;
    double phase() const { return phase_; }

    // Changes whenever the machine does.
    std::uint64_t version() const { return version_; }

    void toggleBreakpoint(std::uint32_t file, std::uint32_t line); // throws InputError
    void toggleBreakpoint(std::uint32_t address);

    // One that stops a CPU before this machine instruction, or null.
    const lab::Breakpoint* breakpointAt(std::uint32_t address) const;

    const std::shared_ptr<const lab::GuestProgram> program;
    lab::Debugger debugger;
    Recorder recorder;

private:
    using HostClock = std::chrono::steady_clock;

    bool inTime() const { return HostClock::now() < deadline_; }
    void begin(Mode mode);
    void runFreely(double elapsed);
    void continueSeeking();
    bool advanceToGoal(const lab::Goal& goal);
    bool featureNext();
    void featureLatest(bool preferSharing);
    void stopAt(const lab::DebugStop& stop);

    const Pace& pace_;
    Mode mode_ = Mode::Seeking;
    lab::Goal goal_;
    bool aimed_ = false;
    double target_ = 0;
    double furthest_ = 0;
    bool runsOnArrival_ = false;
    double owed_ = 0; // simulated microseconds
    double achieved_ = 0;
    HostClock::time_point deadline_;
    std::optional<std::uint64_t> featured_;
    std::uint64_t unseen_ = 0; // the first transaction that has not had its turn
    double phase_ = 1;
    std::uint64_t version_ = 0;
    Notice notice_;
};

} // namespace multimax::gui::model
