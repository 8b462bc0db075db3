// Runs guest programs, given as text, with their files in memory.
#pragma once

#include "lab/run.hpp"
#include "tests/catch.hpp"

#include <fmt/core.h>

namespace multimax::testing {

using Catch::Contains;
using Catch::StartsWith;
using lab::Outcome;
using lab::RunResult;

// A small memory keeps each run short, and the time limit turns a hang into a failed test.
inline lab::RunRequest on(unsigned processors, const std::vector<std::string>& settings = {}) {
    lab::RunRequest request;
    request.processors = processors;
    request.settings.hardware.cpus = processors;
    request.settings.hardware.memoryMbytes = 4;
    request.maxSeconds = 120;
    for (const std::string& assignment : settings)
        request.settings.assign(assignment);
    return request;
}

inline lab::RunRequest seeded(lab::RunRequest request, std::uint64_t seed) {
    request.options.seed = seed;
    return request;
}

inline lab::RunRequest reading(const std::string& input, lab::RunRequest request = on(1)) {
    request.environment.input = std::make_shared<umax::TextFile>(input);
    return request;
}

inline lab::GuestProgram compiled(const std::string& source) {
    return {"test.joyce", joyce::compileText(source, "test.joyce", {})};
}

inline RunResult run(const lab::GuestProgram& program, const lab::RunRequest& request = on(1)) {
    return lab::Run(program, request).finish();
}

inline RunResult runJoyce(const std::string& source, const lab::RunRequest& request = on(1)) {
    return run(compiled(source), request);
}

// The output of a run that must have ended well.
inline std::string outputOf(const RunResult& result) {
    INFO(result.errors << result.report);
    CHECK(lab::nameOf(result.outcome) == "done");
    return result.output;
}

} // namespace multimax::testing
