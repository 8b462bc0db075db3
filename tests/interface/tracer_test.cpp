#include "lab/analysis/trace.hpp"
#include "lab/run.hpp"
#include "tests/catch.hpp"
#include "tests/scratch_folder.hpp"

TEST_CASE("A client of Tracer") {
    using namespace multimax;
    const testing::ScratchFolder folder;
    const lab::GuestProgram program = lab::loadProgram("example:hello");
    lab::Run run(program, {});
    lab::TraceOptions options;
    options.setWindow("0-100");
    options.setLimit(lab::TraceOptions::defaultLimitMegabytes);
    lab::Tracer tracer(run.computer, run.job, folder.path("trace"), options);
    run.finish();
    CHECK(tracer.finish().empty());
    CHECK(tracer.problem().empty());
    CHECK_THAT(readFile(folder.path("trace")), Catch::Contains(R"("cat":"agent")"));
}
