#include "lab/analysis/profile.hpp"
#include "lab/run.hpp"
#include "tests/catch.hpp"

TEST_CASE("A client of Profiler") {
    using namespace multimax;
    const lab::GuestProgram program = lab::loadProgram("example:hello");
    lab::RunRequest request;
    request.processors = 2;
    lab::Run run(program, request);
    lab::Profiler profiler(run.computer, run.job);
    const lab::Profiler::Snapshot empty = profiler.save();
    run.finish();

    const lab::TimeTables time = profiler.time.tables();
    CHECK(time.whole.total() == time.processors * time.programClocks);
    CHECK(time.routines.at(0).time.total() > 0);
    CHECK(std::ranges::count(time.procedures, "(idling)", &lab::TimeRow::name) == 1);
    CHECK(std::ranges::any_of(time.lines, [](const lab::TimeRow& row) {
        return row.file == 0 && row.line != 0 && !row.source.empty();
    }));
    const lab::SharingTables sharing = profiler.sharing.tables(1);
    CHECK(!sharing.lines.at(0).fields.at(0).name.empty());
    CHECK(sharing.names.at(0).sharing.invalidations <= sharing.whole.invalidations);
    CHECK(lab::cpuList(0b1011) == "0-1,3");
    CHECK(lab::profileText(profiler, run.machine().time, 3).starts_with("Profile: 2 processors"));
    profiler.restore(empty);
    CHECK(profiler.sharing.tables().whole == lab::Sharing{});
}
