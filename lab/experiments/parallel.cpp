#include "lab/experiments/parallel.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

namespace multimax::lab {
namespace {

// Hands out the indices in order, and counts those that are done.
class WorkQueue {
public:
    using Work = std::function<void(std::size_t, const std::stop_token&)>;

    WorkQueue(std::size_t count, const Work& work) : work_(work), end_(count) {}

    void serve(const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        while (next_ < end_ && !stop.stop_requested()) {
            const std::size_t index = next_++;
            std::exception_ptr thrown;
            lock.unlock();
            try {
                work_(index, stop);
            } catch (...) {
                thrown = std::current_exception();
            }
            lock.lock();
            if (thrown && index < end_) {
                end_ = index;
                failure_ = thrown;
            }
            ++done_;
            changed_.notify_one();
        }
    }

    // Waits a moment at most. Gives the number done, and whether that is all there will be.
    std::pair<std::size_t, bool> await() {
        std::unique_lock lock(mutex_);
        const auto over = [this] { return next_ >= end_ && done_ == next_; };
        changed_.wait_for(lock, std::chrono::milliseconds(50), over);
        if (over() && failure_)
            std::rethrow_exception(failure_);
        return {done_, over()};
    }

private:
    const Work& work_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::size_t next_ = 0;
    std::size_t done_ = 0;
    std::size_t end_; // comes down to the first index that throws
    std::exception_ptr failure_;
};

} // namespace

bool forEachIndex(std::size_t count, const Parallelism& parallelism,
                  const std::function<void(std::size_t, const std::stop_token&)>& work) {
    const auto goOn = [&](std::size_t done) {
        return !parallelism.progress || parallelism.progress(done, count);
    };
    if (!goOn(0))
        return false;
    const unsigned jobs = parallelism.jobs != 0 ? parallelism.jobs
                                                : std::max(1U, std::thread::hardware_concurrency());
    WorkQueue queue(count, work);
    std::vector<std::jthread> threads; // stopped and joined on every way out
    while (threads.size() < std::min<std::size_t>(jobs, count))
        threads.emplace_back([&](const std::stop_token& stop) { queue.serve(stop); });
    for (;;) {
        const auto [done, over] = queue.await();
        const bool wanted = goOn(done);
        if (over || !wanted) {
            for (std::jthread& thread : threads)
                thread.request_stop();
            return over;
        }
    }
}

} // namespace multimax::lab
