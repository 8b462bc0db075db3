#include "lab/job.hpp"
#include "tests/catch.hpp"

TEST_CASE("A client of Job") {
    using namespace multimax;
    lab::Settings settings;
    settings.assign("memory.mbytes=4");
    lab::Computer computer(settings, {});
    const lab::GuestProgram program{
        .name = "stuck.joyce",
        .code = joyce::compileText("type t = [s]; agent main; var c: t; begin +c; c!s end.", "s")};
    lab::JobRequest request;
    request.processors = 2;
    request.kernel = kernel::image(settings.kernel);
    lab::Job job(computer, program, request);

    struct Counter : lab::KernelListener {
        void happened(const lab::KernelEvent& event) override {
            if (event.kind == lab::KernelEvent::Kind::NewChannel)
                channel = event.object;
        }
        std::uint32_t channel = 0;
    } counter;
    job.inspector()->listen(&counter);
    const lab::Job::State atStart = job.save();
    job.restore(atStart);
    while (!job.outcome()) {
        computer.system.run(computer.machine.now() + 100'000);
        job.update();
    }
    job.inspector()->stopListening(&counter);

    CHECK(job.result().outcome == lab::Outcome::Deadlock);
    CHECK(job.programStart() == job.inspector()->startedAt);
    CHECK(job.inspector()->counters.channels == job.statistics().joyce.channels);
    CHECK((job.processors() == 2 && job.processes().liveProcesses == 3 && !job.awaitsInput()));
    CHECK(job.program().joyce()->program.agents.at(0).name == "main");
    CHECK(job.image()->symbol("kernel_end") <= job.image()->codeAddress);
    CHECK_THAT(job.spinningReport(), Catch::StartsWith("deadlock"));
    const lab::KernelView kernel = job.kernel().value();
    CHECK(kernel.records().size() == 2);
    CHECK(kernel.readyQueues().size() == 2);
    CHECK(kernel.agentName(kernel.waiters(counter.channel).at(0).agents.at(0)) == "main");
    CHECK(kernel.describe(kernel.image.symbol("ready_queues")).starts_with("ready queue 0: "));
    job.conclude(lab::Outcome::Interrupted, "enough");
    CHECK(job.result().report == "enough");

    const lab::GuestProgram machineCode{"idle.s",
                                        assembler::assembleText("start: nop", "i", {}).executable};
    lab::Job other(computer, machineCode, {});
    CHECK((machineCode.joyce() == nullptr && other.image() == nullptr &&
           other.inspector() == nullptr && !other.kernel()));
}
