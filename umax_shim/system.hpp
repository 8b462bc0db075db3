// The stand-in for UMAX. It is the only host code that does a guest's work.
#pragma once

#include "emulator/multimax/dry_run.hpp"
#include "umax_shim/scheduler.hpp"

#include <map>

namespace multimax::umax {

// Runs the boot ROM until every CPU has halted, and returns the size of memory that it found.
// Throws InputError if the ROM does not report a working machine.
std::uint32_t boot(hardware::Machine& machine);

// A program is told when the host fails one of its standard files. One that takes no notice is
// given up after so many such calls, as it might go on for ever.
inline constexpr unsigned mostHostFailures = 10;

class System {
public:
    enum class Pause : std::uint8_t {
        Limit,
        Stuck,       // at the limit, and every process spins on memory that none will write
        Requested,   // by an observer of the machine
        Interrupted, // the host got a signal while a guest waited for a file
        JobEnded,    // or the host keeps failing its files
        Blocked,     // a process has begun to wait for a file that would block
    };

    // Everything but the state of files.
    struct Snapshot {
        Frames frames;
        Scheduler::Snapshot scheduler;
        std::map<ProcessId, Process> processes;
        std::map<std::shared_ptr<ProcessGroup>, JobProgress> jobs;
        ProcessId lastId;
    };

    // Boots the machine and takes it over.
    System(hardware::Machine& machine, const Settings& costs);

    // The job's name is the program's first argument. Throws InputError if it cannot be loaded.
    void start(const std::shared_ptr<ProcessGroup>& job, const std::vector<std::string>& arguments);

    Pause run(Clock limit);

    // Ends all of a job's processes at once.
    void abandon(const ProcessGroup& job);

    // Ends one process, which must not have ended yet, as SIGKILL does.
    void terminate(ProcessId id) { end(processes_.at(id), signals::kill); }

    // Lets a job's processes try again the reads that would have blocked.
    void wakeReaders(const ProcessGroup& job);

    // Whether none of the job's processes can ever get any further.
    bool spinsForGood(const ProcessGroup& job, const hardware::DryRun::Effort& effort);

    Snapshot save() const;
    void restore(const Snapshot& snapshot);

    std::uint32_t freeBytes() const { return frames_.available() * ns32000::pageBytes; }
    const Scheduler& scheduler() const { return scheduler_; }
    const std::map<ProcessId, Process>& processes() const { return processes_; }

private:
    using State = Process::State;

    // One system call under way.
    struct Request {
        Process& process;
        ns32000::Registers& registers;
        VirtualAddress arguments;

        std::uint32_t argument(unsigned n) const {
            return process.space.readWord(arguments + 4 * n);
        }
        void succeed(std::uint32_t result) const;
        void succeed(std::uint32_t result, std::uint32_t second) const;
    };

    // system.cpp
    Process& adopt(Process process);
    void end(Process& process, std::uint32_t status);
    void load(Process& process, const std::vector<std::string>& arguments);

    // calls.cpp
    void systemCall(Process& process);
    void perform(Call call, Request request);
    void fork(const Request& request);
    void wait(const Request& request);
    void setBreak(Process& process, VirtualAddress address);
    void share(const Request& request);
    void timeOfDay(const Request& request);

    // file_calls.cpp
    void read(const Request& request);
    void write(const Request& request);
    static void open(const Request& request, std::uint32_t flags, std::uint32_t permissions);
    static std::shared_ptr<File>& descriptor(const Request& request);
    void noteFailure(ProcessGroup& job, const File& file);

    // number_calls.cpp
    static void convertNumber(Call call, const Request& request);

    // signals.cpp
    void trap(Process& process, ns32000::Trap cause);
    void abort(Process& process);
    void fault(Process& process, unsigned signal, const std::string& cause, std::uint32_t code = 0);
    void endWithMessage(Process& process, unsigned signal, const std::string& cause);
    void kill(const Request& request);
    void deliverPending(Process& process);
    void enterHandler(Process& process, unsigned signal, std::uint32_t code);
    void leaveHandler(Process& process, VirtualAddress context);
    static void setSignalAction(const Request& request);
    static void setSignalStack(const Request& request);

    hardware::Machine& machine_;
    Settings costs_;
    Frames frames_;
    Scheduler scheduler_;
    std::map<ProcessId, Process> processes_;
    ProcessId lastId_ = 0;
    std::optional<Pause> pause_;
    std::unique_ptr<hardware::DryRun> dryRun_; // once it is needed
};

} // namespace multimax::umax
