// Measurements that go on in the background while the window stays alive.
#pragma once

#include "lab/experiments/sweep.hpp"
#include "lab/table1/measurement.hpp"
#include "ui/gui/model/playback.hpp"

#include <atomic>
#include <thread>

namespace multimax::gui::model {

template <class Result>
class Background {
public:
    using Work = std::function<std::optional<Result>(const lab::Parallelism&)>;

    Background() = default;
    Background(const Background&) = delete;
    Background& operator=(const Background&) = delete;
    ~Background() { clear(); }

    void start(Work work) {
        clear();
        begun_ = running_ = true;
        thread_ = std::thread([this, work = std::move(work)] {
            const auto report = [&](std::size_t done, std::size_t total) {
                done_ = done;
                total_ = total;
                return !stop_;
            };
            try {
                result_ = work({.progress = report});
            } catch (const std::exception& failure) {
                error_ = failure.what();
            }
            running_ = false;
        });
    }

    void cancel() { stop_ = true; }

    void wait() {
        if (thread_.joinable())
            thread_.join();
    }

    // As if it had never been started.
    void clear() {
        cancel();
        wait();
        result_.reset();
        error_.clear();
        done_ = total_ = 0;
        begun_ = stop_ = false;
    }

    bool begun() const { return begun_; }
    bool running() const { return running_; }
    std::size_t done() const { return done_; }
    std::size_t total() const { return total_; }

    // Null or empty while it runs.
    const Result* result() const { return !running_ && result_ ? &*result_ : nullptr; }
    std::string error() const { return running_ ? "" : error_; }

private:
    std::optional<Result> result_;
    std::string error_;
    bool begun_ = false;
    std::atomic<bool> running_ = false;
    std::atomic<std::size_t> done_ = 0;
    std::atomic<std::size_t> total_ = 0;
    lab::StopFlag stop_ = false;
    std::thread thread_;
};

struct BackgroundWork {
    // Each point of the curve is given up after this much simulated time.
    static constexpr double longestSeconds = 60;

    void measureTable(const Setup& setup);
    void measureSpeedup(const std::shared_ptr<const lab::GuestProgram>& program,
                        const Setup& setup);
    bool running() const { return table.running() || speedup.running(); }

    Background<lab::table1::Measurement> table;
    Background<lab::Sweep> speedup;
};

} // namespace multimax::gui::model
