// The inspector times waits from their two ends. Here they are summed instruction by instruction.
#include "tests/running.hpp"

using namespace multimax;
using namespace multimax::testing;

namespace {

class WaitSums : public hardware::Observer {
public:
    explicit WaitSums(lab::Run& run) : cpus(run.machine().cpuCount()), image_(*run.job.image()) {
        run.machine().observeEveryInstruction(this);
    }

    void executed(const Executed& instruction) override {
        const bool lockBusy = (isBetween("lock", "locked", instruction.address) ||
                               isBetween("spin", "spun", instruction.address)) &&
                              instruction.processor.cpu.registers.test(ns32000::psr::flag);
        if (!lockBusy && !isBetween("idle", "busy", instruction.address))
            return;
        auto& [lockWait, idle, stalled] = cpus[instruction.processor.number];
        (lockBusy ? lockWait : idle) += instruction.clocks;
        stalled += instruction.memoryClocks + instruction.busWaitClocks;
    }

    std::vector<std::array<lab::Clock, 3>> cpus;

private:
    bool isBetween(const char* from, const char* to, std::uint32_t address) const {
        const auto passed = [&](const char* probe) {
            const std::vector<std::uint32_t>& places = image_.abi.probes.at(probe);
            return std::ranges::upper_bound(places, address) - places.begin();
        };
        return passed(from) > passed(to);
    }

    const lab::JoyceImage& image_;
};

} // namespace

TEST_CASE("Lock waits and idle time are the sums of their instructions, at every pause") {
    const std::string spin = GENERATE("kernel.spin=cached", "kernel.spin=interlocked");
    const std::string queues =
        GENERATE("kernel.ready_queues=single", "kernel.ready_queues=per-processor");
    CAPTURE(spin, queues);
    const lab::GuestProgram program =
        compiled(std::string(lab::findExample("philosophers").contents));
    lab::RunRequest request = on(5, {spin, queues, "umax.fork_us=300", "umax.reap_us=100"});
    lab::Run quick(program, request);
    request.options.exact = true;
    lab::Run exact(program, request);
    WaitSums sums(exact);

    for (bool going = true; going;) {
        going = quick.advance(997);
        REQUIRE(exact.advance(997) == going);
        for (unsigned cpu = 0; cpu < 5; ++cpu) {
            const lab::WaitTimer& timer = quick.job.inspector()->times[cpu];
            REQUIRE(std::array{timer.lockWait, timer.idle, timer.stalledWhileWaiting} ==
                    sums.cpus[cpu]);
        }
    }
    for (const lab::Clock sum : sums.cpus[1])
        CHECK(sum > 100);
}
