// The machine's console, with no terminal in it: lines and interrupts go in, and text comes out.
#pragma once

#include "lab/console/syntax.hpp"
#include "lab/console/terminal.hpp"
#include "lab/job.hpp"

#include <deque>
#include <functional>
#include <list>
#include <set>

namespace multimax::lab::console {

struct Request {
    Settings settings;
    hardware::RunOptions options;
    std::optional<double> maxSeconds; // for the whole session, from the first prompt
    std::vector<std::string> includeFolders;
    std::vector<std::string> protectedFiles; // that `>` must not overwrite
    bool scripted = false;                   // the lines are all commands, and no job reads them
    bool echo = true; // the output shows prompts and lines, as they are acted on
    std::function<void(const Diagnostic&)> warn{}; // without it, warnings go to the screen
};

using Status = ExitStatus; // of a command

// A job that has not ended.
struct ActiveJob {
    unsigned number = 0; // as in %1
    Command command;
    bool timed = false;
    std::vector<std::string> files; // that it reads or writes
    std::shared_ptr<JobTerminal> terminal;
    GuestProgram program;
    std::optional<Job> job; // always there, once the console shows it
};

class Console {
public:
    enum class State : std::uint8_t {
        Prompt,   // waits for a command
        JobInput, // the foreground job waits for a line
        Busy,     // with a foreground job, `wait` or `sleep`
        Halted,
    };

    static constexpr std::string_view prompt = "shim% ";

    // Boots the machine. Throws InputError; nothing else here does.
    explicit Console(Request request);

    // A line waits its turn if nothing wants it yet.
    void enter(std::string line);

    // Ctrl-D: ends the input of a job that asks for some, or else halts the machine.
    void endInput();

    // Ctrl-C: stops the foreground job, `wait` or `sleep`, and drops what was typed ahead.
    void interrupt();

    // Runs for at most this much simulated time, and returns hasWork().
    bool advance(double microseconds);

    // If not, simulated time stands still until something is entered.
    bool hasWork() const;

    // What has been printed since the last call.
    std::string takeOutput() { return screen_.take(); }

    State state() const;
    Status status() const { return status_; } // of the last command

    // A job, and all that it refers to, lasts until the call in which it ends.
    const std::list<ActiveJob>& jobs() const { return jobs_; }
    std::list<ActiveJob>& jobs() { return jobs_; }
    const Computer& computer() const { return computer_; }
    Computer& computer() { return computer_; }

private:
    struct Builtin;
    static std::span<const Builtin> builtins();

    // console.cpp
    void actOnInput();
    void takeLine(const std::optional<std::string>& line);
    Progress runJobsTo(Clock limit);
    void retireEndedJobs();
    void retire(ActiveJob& active);
    void stop(ActiveJob& active, const std::string& cause);
    void haltMachine();
    const ActiveJob* foreground() const;

    // commands.cpp
    void execute(Command command);
    void help(const Command& command);
    void listFiles(const Command& command);
    void listProcesses(const Command& command);
    void kill(const Command& command);
    void wait(const Command& command);
    void sleep(const Command& command);
    void halt(const Command& command);
    void time(const Command& command);
    void show(const Command& command, const std::string& text);
    ActiveJob* findJob(const std::string& name);

    // launch.cpp
    void launch(const Command& command);
    void launchJob(const Command& command, bool timed);
    void requireSafeToWrite(const std::string& path, std::vector<std::string> inUse) const;
    std::uint32_t memoryShare(bool background) const;
    unsigned quietestCpus(unsigned count) const;

    Request request_;
    Computer computer_;
    Screen screen_;
    std::list<ActiveJob> jobs_;
    std::uint32_t memoryForJobs_;
    TimeLimit limit_;

    std::deque<std::optional<std::string>> typed_; // none stands for Ctrl-D
    std::deque<Command> commands_;                 // the rest of the present line
    std::set<unsigned> awaited_;                   // the jobs that hold up the prompt
    std::optional<Clock> wakeAt_;

    // How background jobs ended, by each name that `wait` may know them by, until it asks.
    std::map<std::string, Status> endedJobs_;
    unsigned lastNumber_ = 0;
    Status status_ = Status::Done;
    bool halted_ = false;
};

} // namespace multimax::lab::console
