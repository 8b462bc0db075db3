// A job's timeline, for Perfetto. Its times count from the program's start.
#pragma once

#include "lab/analysis/tracks.hpp"
#include "lab/job.hpp"

namespace multimax::lab {

struct TraceOptions {
    static constexpr double defaultLimitMegabytes = 100;

    double fromMs = 0;
    std::optional<double> toMs;
    double limitMegabytes = defaultLimitMegabytes;

    // Takes FROM-TO or FROM-, in milliseconds. These two throw InputError.
    void setWindow(std::string_view text);
    void setLimit(double megabytes);
};

class Tracer : private hardware::Observer, private KernelListener {
public:
    // Attach it before the job first runs. The computer and the job must outlive it. Throws
    // InputError if the file cannot be created.
    Tracer(Computer& computer, Job& job, const std::string& path, const TraceOptions& options = {});
    Tracer(const Tracer&) = delete;
    Tracer& operator=(const Tracer&) = delete;
    ~Tracer() override;

    // Ends the open slices and the file, whatever became of the job. Returns a notice if the
    // trace is cut short or empty.
    std::string finish();

    // Why the file could not be written, if so.
    const std::string& problem() const { return file_.problem(); }

private:
    void happened(const KernelEvent& event) override;
    void executed(const Executed& instruction) override;
    void transacted(const Transaction& transaction) override;

    bool stillTracing();
    void closeAt(Clock clock);

    Computer& computer_;
    Job& job_;
    TraceOptions options_;
    TraceFile file_;
    Timeline timeline_;
    TaskTracks tasks_;
    ProcessTracks processes_;
    BusLoadTrack busLoad_;

    std::optional<Clock> programStart_;
    std::uint64_t mostBytes_; // short of the limit, to leave room for closing
    bool closed_ = false;
    std::string notice_;
};

} // namespace multimax::lab
