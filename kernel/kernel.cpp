#include "kernel/kernel.hpp"

#include "support/coff.hpp"

#include <fmt/core.h>

namespace multimax::kernel {

std::vector<Setting> describe(Settings& settings) {
    return {
        {"kernel.ready_queues", Setting::Choice{&settings.readyQueues, {"per-processor", "single"}},
         "", Origin::Sourced, "a ready queue for each processor, or one for all"},
        {"kernel.spin", Setting::Choice{&settings.spin, {"cached", "interlocked"}}, "",
         Origin::Sourced, "wait for a lock by reading it in the cache, or by retrying on the bus"},
        {"kernel.stack_kbytes", Setting::Whole{&settings.stackKbytes, 0, 1 << 20}, "KB",
         Origin::Assumed, "size of the program stack; 0 for all the memory that is free"},
    };
}

Executable image(const Settings& settings) {
    const std::string name = fmt::format("kernel-{}{}.coff", settings.readyQueues, settings.spin);
    return readCoff(findEmbedded(files(), name)->contents, name);
}

} // namespace multimax::kernel
