#include "umax_shim/settings.hpp"

namespace multimax::umax {

std::vector<Setting> describe(Settings& s) {
    using enum Origin;
    const auto cost = [](double& microseconds) { return Setting::Real{&microseconds, 0, 1e7}; };
    return {
        {"umax.call_us", cost(s.systemCall), "us", Assumed, "any system call, in and out"},
        {"umax.byte_us", cost(s.perByte), "us", Assumed, "each byte read or written"},
        {"umax.number_us", cost(s.libraryCall), "us", Assumed,
         "formatting or parsing a number, as the C library would"},
        {"umax.start_us", cost(s.start), "us", Fitted, "loading and starting a program"},
        {"umax.fork_us", cost(s.fork), "us", Fitted, "creating a process"},
        {"umax.exit_us", cost(s.exit), "us", Assumed, "ending a process"},
        {"umax.reap_us", cost(s.reap), "us", Assumed, "a parent's collecting an ended process"},
        {"umax.signal_us", cost(s.signal), "us", Assumed, "delivering a signal to its handler"},
        {"umax.page_fault_us", cost(s.pageFault), "us", Assumed, "growing a stack by a page"},
        {"umax.switch_us", cost(s.contextSwitch), "us", Assumed,
         "putting a process on a CPU (Mach's figure on this machine)"},
        {"umax.slice_us", Setting::Real{&s.timeSlice, 100, 1e8}, "us", Assumed,
         "how long a process keeps its CPU while another waits (Mach's figure)"},
    };
}

} // namespace multimax::umax
