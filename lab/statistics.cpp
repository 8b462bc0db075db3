#include "lab/statistics.hpp"

#include <fmt/core.h>

namespace multimax::lab {
namespace {

constexpr std::array cpuFields = {&CpuActivity::instructions, &CpuActivity::hits,
                                  &CpuActivity::misses,       &CpuActivity::invalidations,
                                  &CpuActivity::memoryWait,   &CpuActivity::busWait,
                                  &CpuActivity::lockWait,     &CpuActivity::idle,
                                  &CpuActivity::system,       &CpuActivity::stalledWhileWaiting};

double ratio(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

std::string duration(double microseconds) {
    return microseconds >= 1e6 ? fmt::format("{:.3f} s", microseconds / 1e6)
                               : fmt::format("{:.3f} ms", microseconds / 1e3);
}

} // namespace

CpuActivity& CpuActivity::operator+=(const CpuActivity& other) {
    for (const auto field : cpuFields)
        this->*field += other.*field;
    return *this;
}

// A stretch can end in mid-instruction, which can put a time a few clocks ahead of a later one.
CpuActivity& CpuActivity::operator-=(const CpuActivity& other) {
    for (const auto field : cpuFields)
        this->*field -= std::min(this->*field, other.*field);
    return *this;
}

double CpuActivity::hitRate() const {
    return ratio(static_cast<double>(hits), static_cast<double>(hits + misses));
}

Activity Activity::since(const Activity& earlier) const {
    Activity result = *this;
    result.clocks -= earlier.clocks;
    for (std::size_t n = 0; n < cpus.size(); ++n)
        result.cpus[n] -= earlier.cpus[n];
    result.bus.reads -= earlier.bus.reads;
    result.bus.writes -= earlier.bus.writes;
    result.bus.interlocked -= earlier.bus.interlocked;
    result.bus.dataCycles -= earlier.bus.dataCycles;
    return result;
}

CpuActivity Activity::total() const {
    CpuActivity sum;
    for (const CpuActivity& cpu : cpus)
        sum += cpu;
    return sum;
}

double Statistics::microseconds(Clock clocks) const {
    return hardware::TimeBase(settings.hardware).microseconds(clocks);
}

double Statistics::utilization(const Activity& activity) const {
    return hardware::busLoad(settings.hardware, activity.bus.dataCycles,
                             microseconds(activity.clocks));
}

std::string summary(const Statistics& s) {
    const CpuActivity total = s.program.total();
    return fmt::format("simulated time  {} in the program, {} with start-up and exit\n"
                       "instructions    {} in the program, on {} processor{}\n"
                       "cache hit rate  {:.2f}%\n"
                       "bus load        {:.1f}%\n"
                       "speed           {:.1f} times real time ({:.2f} s on the host)\n",
                       duration(s.programUs()), duration(s.simulatedUs()), total.instructions,
                       s.processors, s.processors == 1 ? "" : "s", 100 * total.hitRate(),
                       100 * s.utilization(s.program), ratio(s.simulatedUs() / 1e6, s.hostSeconds),
                       s.hostSeconds);
}

} // namespace multimax::lab
