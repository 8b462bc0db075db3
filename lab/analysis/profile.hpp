// A job's profile: where its time goes, and which cache lines its CPUs contend for.
#pragma once

#include "lab/analysis/sharing_profile.hpp"
#include "lab/analysis/time_profile.hpp"

namespace multimax::lab {

// Attach it before the job first runs, and read either part whenever the machine is paused.
struct Profiler {
    // Save and restore it together with the run.
    struct Snapshot {
        TimeProfiler::State time;
        SharingProfiler::State sharing;
    };

    Profiler(Computer& computer, Job& job) : time(computer, job), sharing(computer, job) {}

    Snapshot save() const { return {time.save(), sharing.save()}; }
    void restore(const Snapshot& snapshot) {
        time.restore(snapshot.time);
        sharing.restore(snapshot.sharing);
    }

    TimeProfiler time;
    SharingProfiler sharing;
};

// As in "0-3,7", from a bit for each CPU.
std::string cpuList(std::uint64_t cpus);

// The tables for a terminal. What does not fit in `mostRows` is summed in one more row.
std::string profileText(const Profiler& profiler, const hardware::TimeBase& timeBase,
                        std::size_t mostRows);

} // namespace multimax::lab
