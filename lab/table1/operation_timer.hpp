#pragma once

#include "compiler/joyce/operations.hpp"
#include "lab/run.hpp"

namespace multimax::lab::table1 {

struct OperationTime {
    std::uint32_t site = 0;
    joyce::Operation operation{};
    std::uint64_t count = 0;
    double microseconds = 0; // of them all
};

// Times each P-code operation of a run from outside: from the dispatch that enters it to the next
// dispatch on that CPU. One that blocks or ends an agent so includes the selection of another.
class OperationTimer : private hardware::Observer {
public:
    explicit OperationTimer(Run& run);
    OperationTimer(const OperationTimer&) = delete;
    OperationTimer& operator=(const OperationTimer&) = delete;
    ~OperationTimer() override { run_.machine().stopObserving(this); }

    // Those that have been completed at least once, in the order of the code.
    std::vector<OperationTime> times() const;

private:
    struct Total {
        std::uint64_t count = 0;
        Clock clocks = 0;
    };
    struct UnderWay {
        Total* total = nullptr;
        Clock since = 0;
    };

    void executed(const Executed& instruction) override;

    Run& run_;
    std::vector<Total> totals_; // by word of the code
    std::vector<UnderWay> underWay_;
};

} // namespace multimax::lab::table1
