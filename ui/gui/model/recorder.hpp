// Keeps what the views show of a run's past, within fixed bounds, and goes back in time with it.
#pragma once

#include "lab/analysis/profile.hpp"
#include "lab/monitor/debugger.hpp"
#include "ui/gui/model/cache_heat.hpp"
#include "ui/gui/model/load_history.hpp"
#include "ui/gui/model/log.hpp"
#include "ui/gui/model/names.hpp"

namespace multimax::gui::model {

struct BusRecord : Transaction {
    Names::Id name = 0;
    std::uint32_t dataCycles = 0;
    bool fills = false;   // a read that brings a line into the cache
    bool refetch = false; // of a line that the cache had lost to another CPU's write

    // Whether it has to do with keeping several caches or CPUs in agreement.
    bool shares() const { return invalidated != 0 || kind == Kind::Interlocked || refetch; }
};

// One agent's turn on a CPU.
struct Slice {
    Clock start = 0;
    Clock end = 0;
    std::uint64_t serial = 0;    // the agent's; 0 for no slice
    std::uint32_t procedure = 0; // an index into the program's procedures
    unsigned cpu = 0;
};

// The latest stretch of time, in which the bus is seen as flow.
struct Flow {
    Clock clocks = 0;
    Traffic whole;
    std::vector<Traffic> cpus;
    std::vector<Traffic> banks;
    std::vector<std::uint64_t> linesLost; // by CPU
};

// Records from the program's start to its stop, as `program_us` counts.
class Recorder : private hardware::Observer, private lab::KernelListener, private lab::Companion {
public:
    static constexpr std::size_t mostTransactions = 100'000;
    static constexpr std::size_t mostSlices = 50'000;

    // Before the debugger first advances.
    explicit Recorder(lab::Debugger& debugger);
    Recorder(const Recorder&) = delete;
    Recorder& operator=(const Recorder&) = delete;
    ~Recorder() override;

    const Log<BusRecord>& transactions() const { return state_.transactions; }
    const Log<Slice>& slices() const { return state_.slices; }
    const std::vector<Slice>& openSlices() const { return state_.open; } // by CPU
    const LoadHistory& load() const { return state_.load; }
    const CacheHeat& heat() const { return state_.heat; }

    // The present, or the program's stop if that has passed.
    Clock end() const { return state_.stop.value_or(debugger_.now().clock); }

    bool stopped() const { return state_.stop.has_value(); }

    // No CPU from this one on has had a part in the program.
    unsigned cpusSeen() const { return cpusSeen_; }

    Flow flow() const;

    // The share of so many clocks in which the data bus is taken for so many of its cycles.
    double utilization(std::uint64_t dataCycles, Clock clocks) const;

    Names names;
    lab::Profiler profiler;

private:
    struct State {
        Log<BusRecord> transactions;
        Log<Slice> slices;
        std::vector<Slice> open;
        LoadHistory load;
        CacheHeat heat;
        std::vector<lab::OperandReads::Registers>
            registers;                     // as each CPU's last instruction left them
        std::vector<std::uint64_t> misses; // likewise
        std::uint64_t dataCycles = 0;
        std::optional<Clock> start;
        std::optional<Clock> stop;
    };

    void executed(const Executed& instruction) override;
    void transacted(const Transaction& transaction) override;
    void happened(const lab::KernelEvent& event) override;
    Saved save() const override;
    void restore(const std::any& saved, Clock clock) override;

    bool recording() const { return state_.start && !state_.stop; }
    void countHit(const hardware::Processor& processor, const umax::AddressSpace& space,
                  std::uint32_t address);
    void closeSlice(unsigned cpu, Clock clock);
    State initialState() const;

    lab::Debugger& debugger_;
    hardware::Machine& machine_;
    State state_;
    lab::Profiler::Snapshot initialProfile_;
    unsigned cpusSeen_;
    std::vector<std::uint32_t> missed_; // lines, by the instruction under way
};

} // namespace multimax::gui::model
