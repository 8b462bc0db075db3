#include "lab/experiments/parallel.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace multimax::lab {
namespace {

// Threads that take the indices in order. They are stopped and joined on every way out.
class WorkerPool {
public:
    WorkerPool(std::size_t count, const IndexedWork& work) : work_(work), end_(count) {}
    WorkerPool(const WorkerPool&) = delete;
    WorkerPool& operator=(const WorkerPool&) = delete;
    ~WorkerPool() {
        stop_ = true;
        for (std::thread& thread : threads_)
            thread.join();
    }

    // As many of them as the host will give.
    void start(std::size_t workers) {
        const std::lock_guard lock(mutex_);
        threads_.reserve(workers);
        givenBack_.reserve(workers);
        try {
            for (; workers_ < workers; ++workers_)
                threads_.emplace_back([this] { serve(); });
        } catch (const std::system_error&) {
            if (workers_ == 0)
                throw;
        }
    }

    // Waits a moment at most. Gives the number done, and whether that is all there will be.
    std::pair<std::size_t, bool> await() {
        std::unique_lock lock(mutex_);
        const bool over = changed_.wait_for(lock, std::chrono::milliseconds(50),
                                            [this] { return workers_ == 0; });
        if (over && failure_)
            std::rethrow_exception(failure_);
        return {done_, over};
    }

private:
    void serve() {
        std::unique_lock lock(mutex_);
        while (!stop_ && (next_ < end_ || !givenBack_.empty())) {
            const std::size_t index = takeIndex();
            const bool alone = workers_ == 1;
            lock.unlock();
            const auto [thrown, outOfMemory] = attempt(index);
            lock.lock();
            // With one worker fewer, there may be room for it.
            if (outOfMemory && !alone) {
                givenBack_.push_back(index);
                if (workers_ > 1)
                    break;
                continue;
            }
            if (thrown && index < end_) {
                end_ = index;
                failure_ = thrown;
            }
            ++done_;
        }
        --workers_;
        changed_.notify_one();
    }

    std::size_t takeIndex() {
        if (givenBack_.empty())
            return next_++;
        const std::size_t index = givenBack_.back();
        givenBack_.pop_back();
        return index;
    }

    std::pair<std::exception_ptr, bool> attempt(std::size_t index) {
        try {
            work_(index, stop_);
            return {nullptr, false};
        } catch (const std::bad_alloc&) {
            return {std::current_exception(), true};
        } catch (...) {
            return {std::current_exception(), false};
        }
    }

    const IndexedWork& work_;
    StopFlag stop_ = false;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<std::thread> threads_;
    std::size_t workers_ = 0; // that are still serving
    std::vector<std::size_t> givenBack_;
    std::size_t next_ = 0;
    std::size_t done_ = 0;
    std::size_t end_; // comes down to the first index that throws
    std::exception_ptr failure_;
};

} // namespace

bool forEachIndex(std::size_t count, const Parallelism& parallelism, const IndexedWork& work) {
    const auto goOn = [&](std::size_t done) {
        return !parallelism.progress || parallelism.progress(done, count);
    };
    if (!goOn(0))
        return false;
    const unsigned jobs = parallelism.jobs != 0 ? parallelism.jobs
                                                : std::max(1U, std::thread::hardware_concurrency());
    WorkerPool pool(count, work);
    pool.start(std::min<std::size_t>(jobs, count));
    for (;;) {
        const auto [done, over] = pool.await();
        if (!goOn(done) || over)
            return over;
    }
}

} // namespace multimax::lab
