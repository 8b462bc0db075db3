#include "lab/experiments/batch.hpp"

#include "support/files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>

namespace multimax::lab {
namespace {

constexpr unsigned mostJobs = 1024;

// Each output of a run is kept up to an equal share of the first figure, within the other two.
constexpr std::size_t keptBytesInAll = 128 << 20, leastKeptBytes = 2 << 10, mostKeptBytes = 4 << 20;

} // namespace

// Runs ask for it and the calling thread reads it, since that is the thread whose read Ctrl-C
// breaks off.
class Batch::SharedInput {
public:
    explicit SharedInput(std::shared_ptr<umax::File> source) : source_(std::move(source)) {}

    const std::string& await(const StopFlag& stop) {
        std::unique_lock lock(mutex_);
        wanted_ = true;
        while (!text_ && !stop)
            arrived_.wait_for(lock, std::chrono::milliseconds(20));
        if (!text_)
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
    std::condition_variable arrived_;
    bool wanted_ = false;
    std::optional<std::string> text_;
};

// One run's place in the shared input.
class Batch::InputCopy : public umax::File {
public:
    InputCopy(SharedInput& input, const StopFlag& stop) : input_(input), stop_(stop) {}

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
    const StopFlag& stop_;
    std::optional<umax::TextFile> copy_;
};

Batch::Batch(const GuestProgram& program, RunRequest common)
    : program_(program), common_(std::move(common)),
      input_(std::make_shared<SharedInput>(common_.environment.input)) {
    if (!common_.environment.writable.empty())
        throw InputError("--allow-write is for a single run: several would all write one file");
}

bool Batch::run(std::size_t count, const Adjust& adjust, const Take& take,
                const Parallelism& parallelism) {
    if (parallelism.jobs > mostJobs)
        throw InputError(fmt::format("the number of jobs can be at most {}, not {}", mostJobs,
                                     parallelism.jobs));
    const auto progress = [&](std::size_t done, std::size_t total) {
        return (!parallelism.progress || parallelism.progress(done, total)) &&
               input_->readIfWanted();
    };
    const std::size_t keptBytes =
        std::clamp(keptBytesInAll / std::max<std::size_t>(count, 1), leastKeptBytes, mostKeptBytes);
    const auto runOne = [&](std::size_t index, const StopFlag& stop) {
        const auto output = std::make_shared<KeptText>(keptBytes);
        const auto errors = std::make_shared<KeptText>(keptBytes);
        RunRequest request = common_;
        request.environment.input = std::make_shared<InputCopy>(*input_, stop);
        request.environment.output = output;
        request.environment.error = errors;
        adjust(index, request);
        RunResult result = Run(program_, request).finish([&](const Run&) { return !stop; });
        if (result.outcome != Outcome::Interrupted)
            take(index, {std::move(result), output->digest, errors->digest});
    };
    return forEachIndex(count, {parallelism.jobs, progress}, runOne);
}

Outcome worseOf(Outcome one, Outcome other) {
    constexpr std::array order = {Outcome::Done,    Outcome::TimeLimit, Outcome::Deadlock,
                                  Outcome::Failure, Outcome::BadFile,   Outcome::Interrupted};
    return std::ranges::find(order, one) < std::ranges::find(order, other) ? other : one;
}

} // namespace multimax::lab
