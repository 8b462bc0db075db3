#include "lab/experiments/batch.hpp"

#include "support/files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>

namespace multimax::lab {
namespace {

constexpr unsigned mostJobs = 1024;

// Runs ask for it and the calling thread reads it, since that is the thread whose read Ctrl-C
// breaks off.
class SharedInput {
public:
    explicit SharedInput(std::shared_ptr<umax::File> source) : source_(std::move(source)) {}

    const std::string& await(const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        wanted_ = true;
        if (!arrived_.wait(lock, stop, [this] { return text_.has_value(); }))
            throw umax::CallFailure{umax::Error::Interrupted};
        return *text_;
    }

    // Returns false if the read was interrupted.
    bool readIfWanted() {
        const std::lock_guard lock(mutex_);
        if (!wanted_ || text_)
            return true;
        try {
            text_ = readSource();
        } catch (const umax::CallFailure& failure) {
            if (failure.error == umax::Error::Interrupted)
                return false;
            throw InputError(source_->problem.empty() ? "cannot read the program's input"
                                                      : source_->problem);
        }
        arrived_.notify_all();
        return true;
    }

private:
    std::string readSource() const {
        std::string text;
        while (source_) {
            const std::string more = source_->read(4096);
            if (more.empty())
                break;
            text += more;
            if (text.size() > largestFileBytes)
                throw InputError(fmt::format("an input for several runs can be at most {} MB",
                                             largestFileBytes >> 20));
        }
        return text;
    }

    std::shared_ptr<umax::File> source_;
    std::mutex mutex_;
    std::condition_variable_any arrived_;
    bool wanted_ = false;
    std::optional<std::string> text_;
};

// One run's place in the shared input.
class InputCopy : public umax::File {
public:
    InputCopy(SharedInput& input, std::stop_token stop) : input_(input), stop_(std::move(stop)) {}

    std::string read(std::size_t most) override {
        if (!copy_)
            copy_.emplace(input_.await(stop_));
        return copy_->read(most);
    }

    void write(std::string_view /*bytes*/) override {
        throw umax::CallFailure{umax::Error::BadDescriptor};
    }

private:
    SharedInput& input_;
    std::stop_token stop_;
    std::optional<umax::TextFile> copy_;
};

} // namespace

bool Batch::run(const GuestProgram& program, const Parallelism& parallelism) const {
    if (!common.environment.writable.empty())
        throw InputError("--allow-write is for a single run: several would all write one file");
    if (parallelism.jobs > mostJobs)
        throw InputError(fmt::format("the number of jobs can be at most {}, not {}", mostJobs,
                                     parallelism.jobs));
    SharedInput input(common.environment.input);
    const auto progress = [&](std::size_t done, std::size_t total) {
        return (!parallelism.progress || parallelism.progress(done, total)) && input.readIfWanted();
    };
    return forEachIndex(
        count, {parallelism.jobs, progress}, [&](std::size_t index, const std::stop_token& stop) {
            RunRequest request = common;
            request.environment.input = std::make_shared<InputCopy>(input, stop);
            request.environment.output = request.environment.error = nullptr;
            adjust(index, request);
            RunResult result =
                Run(program, request).finish([&](const Run&) { return !stop.stop_requested(); });
            if (result.outcome != Outcome::Interrupted)
                take(index, std::move(result));
        });
}

Outcome worseOf(Outcome one, Outcome other) {
    constexpr std::array order = {Outcome::Done,    Outcome::TimeLimit, Outcome::Deadlock,
                                  Outcome::Failure, Outcome::BadFile,   Outcome::Interrupted};
    return std::ranges::find(order, one) < std::ranges::find(order, other) ? other : one;
}

std::string counted(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

} // namespace multimax::lab
