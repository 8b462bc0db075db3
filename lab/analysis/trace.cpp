#include "lab/analysis/trace.hpp"

#include "support/errors.hpp"
#include "support/numbers.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

constexpr double smallestTraceMegabytes = 0.1, largestTraceMegabytes = 1e6;
constexpr std::uint64_t closingBytes = 4096, closingBytesPerProcessor = 512;

std::optional<double> millisecondsIn(std::string_view text) {
    double value = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = fromChars(text.data(), end, value);
    return error == std::errc{} && stop == end && value >= 0 && value <= longestRunSeconds * 1e3
               ? std::optional(value)
               : std::nullopt;
}

} // namespace

void TraceOptions::setWindow(std::string_view text) {
    const std::size_t dash = text.find('-');
    const bool open = dash + 1 == text.size();
    const std::optional<double> from = millisecondsIn(text.substr(0, dash));
    const std::optional<double> to = millisecondsIn(text.substr(dash + 1));
    if (dash == std::string_view::npos || !from || (!to && !open))
        throw InputError(fmt::format("the trace window must be FROM-TO or FROM- in milliseconds, "
                                     "as in 10-12.5, not '{}'",
                                     text));
    if (to && *to <= *from)
        throw InputError(fmt::format("the trace window {} must end after it starts", text));
    fromMs = *from;
    toMs = to;
}

void TraceOptions::setLimit(double megabytes) {
    if (!(megabytes >= smallestTraceMegabytes && megabytes <= largestTraceMegabytes))
        throw InputError(fmt::format("the trace limit must be from {} to {} MB, not {}",
                                     smallestTraceMegabytes, largestTraceMegabytes, megabytes));
    limitMegabytes = megabytes;
}

Tracer::Tracer(Computer& computer, Job& job, const std::string& path, const TraceOptions& options)
    : computer_(computer), job_(job), options_(options), file_(path),
      timeline_(file_, computer.machine.time, computer.machine.cpuCount()),
      tasks_(timeline_, job.runtime()),
      processes_(timeline_, computer, job.runtime(), job.processes().startedAt),
      busLoad_(timeline_, computer.machine),
      mostBytes_(static_cast<std::uint64_t>(options.limitMegabytes * 1e6) - closingBytes -
                 closingBytesPerProcessor * job.processors()) {
    file_.add(fmt::format(R"("ph":"M","pid":1,"name":"process_name","args":{{"name":{}}})",
                          jsonString(job.program().name)));
    for (unsigned n = 0; n < job.processors(); ++n)
        timeline_.nameTrack(job.processes().firstCpu + n);
    computer.machine.observeBus(this);
    job.runtime().listen(this);
    if (!job.program().language().hasTasks)
        computer.machine.observeEveryInstruction(this);
}

Tracer::~Tracer() {
    computer_.machine.stopObserving(this);
    job_.runtime().stopListening(this);
}

void Tracer::happened(const KernelEvent& event) {
    if (!stillTracing())
        return;
    if (event.kind == KernelEvent::Kind::Stopped)
        closeAt(event.clock);
    else
        tasks_.happened(event);
}

void Tracer::executed(const Executed& instruction) {
    if (stillTracing())
        processes_.executed(instruction);
}

void Tracer::transacted(const Transaction& /*transaction*/) {
    if (stillTracing())
        busLoad_.transacted();
}

bool Tracer::stillTracing() {
    if (closed_ || !problem().empty())
        return false;
    const hardware::Machine& machine = computer_.machine;
    if (const auto start = programStart_ ? std::nullopt : job_.runtime().span().start) {
        const auto clockAt = [&](double ms) { return *start + machine.time.clocksIn(ms * 1e3); };
        timeline_.openWindow(*start, clockAt(options_.fromMs),
                             options_.toMs ? clockAt(*options_.toMs) : UINT64_MAX);
        programStart_ = start;
    }
    const Clock now = machine.now();
    if (file_.bytes() >= mostBytes_ && timeline_.inWindow(now)) {
        const double microseconds = timeline_.microsecondsAt(now);
        notice_ = fmt::format("the trace stops at {:.3f} ms of program time, at its limit of {} MB",
                              microseconds / 1e3, options_.limitMegabytes);
        file_.add(fmt::format(R"("ph":"i","s":"g","pid":1,"ts":{:.3f},"name":"{}")", microseconds,
                              notice_));
        closeAt(now);
    } else if (now >= timeline_.to() && job_.program().language().hasTasks) {
        // Events come in time order. Instructions do not: a sleeping CPU reports its own late.
        closeAt(now);
    }
    return !closed_;
}

void Tracer::closeAt(Clock clock) {
    closed_ = true;
    timeline_.shortenWindow(clock);
    if (timeline_.to() <= timeline_.from())
        return;
    processes_.close();
    tasks_.close();
    busLoad_.close();
    timeline_.endAll();
}

std::string Tracer::finish() {
    const Clock clocks = job_.statistics().program.clocks;
    if (stillTracing() && programStart_)
        closeAt(*programStart_ + clocks);
    file_.close(!programStart_ || *programStart_ + clocks <= timeline_.from());
    if (!programStart_)
        return problem().empty() ? "the trace is empty: the run ended before the program started"
                                 : "";
    if (*programStart_ + clocks <= timeline_.from())
        return fmt::format("the trace is empty: the program ran for {:.3f} ms, and the window "
                           "starts at {} ms",
                           computer_.machine.time.microseconds(clocks) / 1e3, options_.fromMs);
    return notice_;
}

} // namespace multimax::lab
