#pragma once

#include "lab/guests/runtime.hpp"
#include "lab/job_request.hpp"

namespace multimax::lab {

// A program that makes its own processes, on the CPUs that it is confined to.
class AssemblyRuntime : public Runtime {
public:
    AssemblyRuntime(Computer& computer, const std::shared_ptr<umax::ProcessGroup>& processes,
                    const JobRequest& request, const Executable& executable, const DebugInfo& info);

    Span span() const override { return {job_.startedAt, std::nullopt}; }
    std::optional<unsigned> processorOf(const umax::Process& process) const override {
        return process.cpu - job_.firstCpu;
    }
    Place placeOf(std::uint32_t address) const override {
        return placeByLabel(job_.executable, address, false);
    }
    std::vector<Finding> explainExit() const override;
};

} // namespace multimax::lab
