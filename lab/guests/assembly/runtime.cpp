#include "lab/guests/assembly/runtime.hpp"

#include <fmt/core.h>

namespace multimax::lab {

AssemblyRuntime::AssemblyRuntime(Computer& computer,
                                 const std::shared_ptr<umax::ProcessGroup>& processes,
                                 const JobRequest& request, const Executable& executable,
                                 const DebugInfo& info)
    : Runtime(computer, *processes, info) {
    processes->executable = executable;
    processes->cpus = request.processors;
    processes->firstCpu =
        std::min(request.firstCpu, computer.machine.cpuCount() - request.processors);
    computer.system.start(processes, {std::to_string(request.processors)});
}

std::vector<Finding> AssemblyRuntime::explainExit() const {
    const std::uint32_t signal = job_.status & 0xFF;
    const std::string cause = signal != 0 ? fmt::format("ended by signal {}", signal)
                                          : fmt::format("exited with status {}", job_.status >> 8);
    return {{.kind = Finding::Kind::Exit, .text = job_.name + ": " + cause, .cause = cause}};
}

} // namespace multimax::lab
