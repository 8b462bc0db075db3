// Many runs of one program on the same input.
#pragma once

#include "lab/experiments/kept_text.hpp"
#include "lab/experiments/parallel.hpp"
#include "lab/run.hpp"

namespace multimax::lab {

// Its output and errors may be cut short, so that a batch's memory has a bound.
struct BatchResult : RunResult {
    TextDigest wholeOutput{};
    TextDigest wholeErrors{};

    bool outputIsCut() const { return output.size() < wholeOutput.bytes; }
};

class Batch {
public:
    // These are called from several threads at once. A run that is cancelled gives no result.
    using Adjust = std::function<void(std::size_t index, RunRequest& request)>;
    using Take = std::function<void(std::size_t index, BatchResult result)>;

    // The runs share the request. Its input is read once, to its end, on the calling thread, and
    // only if a guest asks for it. Its output files are not used: each result keeps its own text,
    // unless `adjust` gives the run a file. Throws InputError.
    Batch(const GuestProgram& program, RunRequest common);

    // Returns false if cancelled. Throws InputError.
    bool run(std::size_t count, const Adjust& adjust, const Take& take,
             const Parallelism& parallelism);

private:
    class SharedInput;
    class InputCopy;

    const GuestProgram& program_;
    RunRequest common_;
    std::shared_ptr<SharedInput> input_;
};

// From best to worst: done, time limit, deadlock, failure, bad file, interrupted.
Outcome worseOf(Outcome one, Outcome other);

} // namespace multimax::lab
