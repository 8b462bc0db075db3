#include "emulator/multimax/scheduler/cpu_queue.hpp"
#include "emulator/multimax/scheduler/reference_queue.hpp"
#include "tests/catch.hpp"

#include <random>

namespace multimax::hardware {

TEST_CASE("The queue gives the order of the reference") {
    CpuQueue queue;
    ReferenceQueue reference;
    std::mt19937_64 random(1);
    for (unsigned step = 0; step < 20'000; ++step) {
        const unsigned cpu = random() % mostCpus;
        queue.withdraw(cpu);
        reference.withdraw(cpu);
        // Ties in the clock are common, and some clocks are far beyond what a real holds exactly.
        const Clock base = step % 2000 < 1000 ? 0 : Clock{1} << 54;
        if (step % 500 < 300) {
            const Timestamp timestamp = timestampOf(base + random() % 8, cpu);
            queue.enter(cpu, timestamp);
            reference.enter(cpu, timestamp);
        }
        if (queue.first() != reference.first())
            FAIL("at step " << step << " the first is " << queue.first() << ", not "
                            << reference.first());
    }
    queue.clear();
    CHECK(queue.first() == never);
}

} // namespace multimax::hardware
