#pragma once

#include "emulator/multimax/machine.hpp"
#include "lab/guests/events.hpp"
#include "lab/settings.hpp"

namespace multimax::lab {

struct CpuActivity {
    std::uint64_t instructions = 0;
    std::uint64_t hits = 0;
    std::uint64_t misses = 0;
    std::uint64_t invalidations = 0;
    Clock memoryWait = 0;
    Clock busWait = 0;
    Clock lockWait = 0;
    Clock idle = 0;
    Clock system = 0;
    Clock stalledWhileWaiting = 0; // the part of the first two waits that lies in the next two

    CpuActivity& operator+=(const CpuActivity& other);
    CpuActivity& operator-=(const CpuActivity& other);
    bool operator==(const CpuActivity&) const = default;

    double hitRate() const;
};

// What the machine did in a stretch of time.
struct Activity {
    Clock clocks = 0;
    std::vector<CpuActivity> cpus;
    hardware::BusCounters bus;

    Activity since(const Activity& earlier) const;
    CpuActivity total() const;
};

struct Statistics {
    explicit Statistics(const Settings& used) : settings(used) {}

    Settings settings;
    unsigned processors = 1;
    Activity whole;     // from the master's start to its exit
    Activity program;   // from the initial agent's start to the stop signal
    TaskCounters joyce; // released under this name; it counts for any language
    double hostSeconds = 0;

    const TaskCounters& tasks() const { return joyce; }
    TaskCounters& tasks() { return joyce; }

    double microseconds(Clock clocks) const;
    double simulatedUs() const { return microseconds(whole.clocks); }
    double programUs() const { return microseconds(program.clocks); }

    // The share of its cycles in which the data bus is taken.
    double utilization(const Activity& activity) const;
};

// A few lines for a terminal.
std::string summary(const Statistics& statistics);

} // namespace multimax::lab
