// Follows the Joyce kernel from outside, through its symbols, at no cost in simulated time.
#pragma once

#include "lab/joyce_image.hpp"
#include "umax_shim/address_space.hpp"

#include <unordered_map>

namespace multimax::lab {

using ns32000::Clock;

struct JoyceCounters {
    std::uint64_t agents = 0;
    std::uint64_t channels = 0;
    std::uint64_t communications = 0;
    std::uint64_t failedPolls = 0;
};

class Inspector : public hardware::Observer {
public:
    // A record on the program stack. Sites are offsets into the P-code.
    struct Record {
        std::uint32_t address;                  // of its first byte
        std::uint32_t site;                     // of the statement that activated it
        std::optional<std::uint32_t> procedure; // none for a channel
    };
    struct Guard {
        std::uint32_t site;
        std::uint32_t channel;
        bool condition;
    };
    struct Poller {
        std::uint64_t epoch = 0;
        bool stuck = false;
        std::uint32_t site = 0;
        std::vector<Guard> guards; // as last examined, once stuck
    };
    struct CpuTimes {
        Clock lockWait = 0;
        Clock idle = 0;
    };

    // Asks the machine to stop when the program starts, stops or deadlocks.
    Inspector(hardware::Machine& machine, const JoyceImage& image);

    void executed(const Executed& instruction) override;

    // Records that have been popped stay here until another takes their place.
    const std::vector<Record>& records() const { return records_; }

    // Null unless the agent has polled in vain since anything last happened.
    const Poller* stuckPoller(std::uint32_t agent) const;

    JoyceCounters counters;
    std::vector<CpuTimes> times;
    std::optional<Clock> startedAt;
    std::optional<Clock> stoppedAt;
    bool deadlocked = false;

private:
    void event(const Executed& instruction);
    void push(const Record& record);
    void pollFailed(std::uint32_t agent, std::uint32_t site, unsigned cpu);
    void progress(unsigned cpu);
    void checkForDeadlock();

    hardware::Machine& machine_;
    std::uint32_t codeAddress_;
    std::uint32_t agentStateBytes_;
    std::vector<Record> records_;

    // A guard has no side effects, so a poll that has failed will fail again unless something
    // happens. An epoch is a time in which nothing does.
    std::uint64_t epoch_ = 1;
    std::uint64_t activeAgents_ = 0;
    std::uint64_t runnableAgents_ = 0;
    std::uint64_t stuckPollers_ = 0;
    std::unordered_map<std::uint32_t, Poller> pollers_;
    std::vector<std::vector<Guard>> guardsByCpu_; // of the round that each has under way
};

} // namespace multimax::lab
