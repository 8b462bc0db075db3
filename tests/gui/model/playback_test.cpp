// The model behind the window.
#include "compiler/assembler/assembler.hpp"
#include "tests/running.hpp"
#include "tests/scratch_folder.hpp"
#include "ui/gui/model/words.hpp"
#include "ui/gui/model/workbench.hpp"

namespace multimax::testing {
namespace {

namespace model = gui::model;

constexpr const char* pingPong = R"(type line = [ball(integer)];
agent player(c: line); var n: integer;
begin n := 0;
  while n < 99 do c?ball(n)
end;
agent main; var c: line; n: integer;
begin +c; player(c); n := 0;
  while n < 100 do
    begin c!ball(n);
      n := n + 1 end
end;)";

model::Setup smallMachine(unsigned processors) {
    return {on(processors).settings, processors, 0, ""};
}

struct Watched {
    explicit Watched(const std::string& source = pingPong, unsigned processors = 3)
        : playback(std::make_shared<lab::GuestProgram>(compiled(source)), smallMachine(processors),
                   pace) {
        playback.settle();
    }

    void goTo(double microseconds) {
        playback.seek(microseconds);
        playback.settle();
    }
    void runOn() {
        playback.run();
        playback.settle();
    }

    // All that the views show of the past, as text.
    std::string record() const {
        const model::Recorder& recorder = playback.recorder;
        const auto& log = recorder.transactions();
        std::string text = fmt::format("{} {} {}\n", log.next(), recorder.slices().next(),
                                       recorder.load().total().cycles());
        for (std::uint64_t n = log.next() - 50; n < log.next(); ++n)
            text += fmt::format("{} {}\n", log[n].requested,
                                sentence(log[n], recorder.names.text(log[n].name)));
        for (const std::uint32_t slot : recorder.heat().usedSlots()) {
            const model::CacheHeat::Cell cell = recorder.heat().at(1, slot);
            text += fmt::format("{}:{},{},{} ", slot, cell.hits, cell.misses, cell.invalidations);
        }
        return text + lab::profileText(recorder.profiler, playback.debugger.machine().time, 20);
    }

    model::Pace pace;
    model::Playback playback;
};

} // namespace

TEST_CASE("watching a run changes nothing, and counts what the machine counts") {
    Watched watched;
    watched.runOn();
    const lab::Statistics plain = runJoyce(pingPong, on(3)).statistics;
    const model::Recorder& recorder = watched.playback.recorder;
    CHECK(watched.playback.notice().kind == model::Notice::Kind::Finished);
    CHECK(watched.playback.debugger.run().statistics().programUs() == plain.programUs());

    const model::Traffic traffic = recorder.load().total();
    CHECK(traffic.counts[0] == plain.program.bus.reads);
    CHECK(traffic.counts[1] == plain.program.bus.writes);
    CHECK(traffic.counts[2] == plain.program.bus.interlocked);
    CHECK(recorder.utilization(traffic.cycles(), plain.program.clocks) ==
          Approx(plain.utilization(plain.program)));
    for (unsigned cpu = 0; cpu < 3; ++cpu) {
        model::CacheHeat::Cell sum;
        for (const std::uint32_t slot : recorder.heat().usedSlots()) {
            sum.hits += recorder.heat().at(cpu, slot).hits;
            sum.misses += recorder.heat().at(cpu, slot).misses;
            sum.invalidations += recorder.heat().at(cpu, slot).invalidations;
        }
        CHECK(sum.misses == plain.program.cpus[cpu].misses);
        CHECK(sum.invalidations == plain.program.cpus[cpu].invalidations);
        CHECK(sum.hits > plain.program.cpus[cpu].instructions / 2);
    }
}

TEST_CASE("the heat map counts every hit, whether or not the MMU still has the page") {
    const Executable program = assembler::assembleText(R"(
start:  movd    50, r2
round:  addr    words, r1
        movd    10, r3
        br      page
        .align  16
page:   movd    0(r1), r0
        addr    4096(r1), r1
        acbd    -1, r3, page
        .align  16
        acbd    -1, r2, round
        movqd   0, tos
        addr    0(sp), r1
        movqd   1, r0
        svc
        .comm   words, 40960, 4096
)",
                                                       "test.s", {})
                                   .executable;
    model::Setup setup = smallMachine(1);
    setup.settings.assign(GENERATE("mmu.tlb_entries=4", "mmu.tlb_entries=32"));
    const model::Pace pace;
    model::Playback playback(
        std::make_shared<lab::GuestProgram>(lab::GuestProgram{"test.s", program}), setup, pace);
    playback.run();
    playback.settle();
    REQUIRE(playback.notice().kind == model::Notice::Kind::Finished);

    // A page falls in the cache where its virtual address would.
    const auto cellOf = [&](const char* label, std::uint32_t offset) {
        return playback.recorder.heat().at(0, (program.findSymbol(label)->value + offset) / 16);
    };
    for (std::uint32_t page = 0; page < 10; ++page) {
        CHECK(cellOf("words", 4096 * page).misses == 1);
        CHECK(cellOf("words", 4096 * page).hits == 49);
    }
    CHECK(cellOf("page", 0).misses == 1);
    CHECK(cellOf("page", 0).hits == 50 * (10 * 3 + 6) - 1); // six nops fill the line
}

TEST_CASE("a moment looks the same however it is reached") {
    Watched direct(pingPong, 12);
    direct.goTo(9000);
    Watched roundabout(pingPong, 12);
    roundabout.runOn();
    REQUIRE(roundabout.playback.debugger.history().size() > 2);
    roundabout.goTo(9000);
    CHECK(roundabout.record() == direct.record());
    roundabout.goTo(0);
    CHECK(roundabout.playback.recorder.load().total().count() == 0);
    roundabout.goTo(9000);
    CHECK(roundabout.record() == direct.record());
}

TEST_CASE("slow motion shows every transaction once, at the chosen rate") {
    Watched watched;
    watched.goTo(2000);
    const std::uint64_t first = watched.playback.recorder.transactions().next();
    watched.pace.speed = 0;
    watched.playback.run();
    for (std::uint64_t second = 0; second < 40; ++second) {
        for (int quarter = 0; quarter < 4; ++quarter) {
            watched.playback.update(0.25, 60);
            REQUIRE(watched.playback.featured() ==
                    &watched.playback.recorder.transactions()[first + second]);
        }
    }
}

TEST_CASE("a speed is so much simulated time for each host second") {
    Watched watched;
    watched.pace.speed = std::ranges::find(model::speeds, 1e-3, &model::Speed::timesRealTime) -
                         model::speeds.begin();
    watched.playback.run();
    for (int n = 0; n < 20; ++n)
        watched.playback.update(0.1, 60);
    CHECK(watched.playback.time() == Approx(2000).margin(1));
}

TEST_CASE("steps can pass over private traffic, and the kernel's words are named") {
    Watched watched;
    watched.pace.sharingOnly = true;
    std::string told;
    for (int n = 0; n < 150; ++n) {
        watched.playback.step({lab::Goal::Unit::Transaction});
        watched.playback.settle();
        const model::BusRecord& record = *watched.playback.featured();
        REQUIRE(record.shares());
        told += sentence(record, watched.playback.recorder.names.text(record.name)) + "\n";
    }
    CHECK_THAT(told, Contains("writes ready queue 1's") &&
                         Contains("tests and sets channel c's lock (line 7)") &&
                         Contains("again, having lost its copy"));
}

TEST_CASE("a transaction names the byte that it uses, not the start of its word") {
    const Executable program = assembler::assembleText(R"(
start:  movqb   1, flags+13
        movqb   1, second
        movqw   1, flags+2
        sbitib  0, third
        movqd   0, tos
        addr    0(sp), r1
        movqd   1, r0
        svc
        .data
        .align  4
first:  .byte   0
second: .byte   0
third:  .byte   0, 0
flags:  .space  16
)",
                                                       "test.s", {})
                                   .executable;
    const model::Pace pace;
    model::Playback playback(
        std::make_shared<lab::GuestProgram>(lab::GuestProgram{"test.s", program}), smallMachine(1),
        pace);
    playback.run();
    playback.settle();
    std::string told;
    for (const model::BusRecord& record : playback.recorder.transactions().entries())
        told += sentence(record, playback.recorder.names.text(record.name)) + "\n";
    CHECK_THAT(told, Contains("writes `flags+0xd`") && Contains("writes `second`") &&
                         Contains("writes `flags+0x2`") && Contains("tests and sets `third`"));
}

TEST_CASE("the console shows the answer to a command that starts no job") {
    model::Shell shell(smallMachine(1), {}, {});
    shell.console.enter("frobnicate");
    CHECK_THAT(shell.transcript(), Contains("shim% frobnicate\n"));
}

TEST_CASE("a transaction in words") {
    model::BusRecord record{{model::Transaction::Kind::Write, 3, 0x100, 4, 0, 0, 0, 0x3FFF7}};
    CHECK(sentence(record, "ready queue 7's length") ==
          "CPU 3 writes ready queue 7's length; 17 caches drop it");
    record.invalidated = 1U << 5;
    CHECK(sentence(record, "x") == "CPU 3 writes x; CPU 5's cache drops it");
    CHECK(model::grouped(1234567) == "1,234,567");
    CHECK(model::durationText(12345) == "12.3 ms");
}

TEST_CASE("breakpoints, failures and deadlocks point at their lines") {
    const auto lineOfStop = [](Watched& watched, model::Notice::Kind kind) {
        watched.runOn();
        REQUIRE(watched.playback.notice().kind == kind);
        return watched.playback.notice().marks.at(0).line;
    };
    Watched stopped;
    stopped.playback.toggleBreakpoint(0, 10);
    CHECK(lineOfStop(stopped, model::Notice::Kind::Breakpoint) == 10);
    stopped.playback.toggleBreakpoint(0, 10);
    CHECK(stopped.playback.debugger.breakpoints().empty());

    Watched failing("agent main; var i: integer;\nbegin i := 0;\n  i := 1 div i\nend;");
    CHECK(lineOfStop(failing, model::Notice::Kind::Trouble) == 3);
    CHECK(lineOfStop(failing, model::Notice::Kind::Trouble) == 3); // once the master has told of it

    Watched stuck("type t = [s]; agent main; var c: t;\nbegin +c;\n\n  c?s\nend;");
    CHECK(lineOfStop(stuck, model::Notice::Kind::Trouble) == 4);
}

TEST_CASE("histories are bounded") {
    model::Log<int> log(10);
    for (int n = 0; n < 20; ++n)
        log.add(n);
    const model::Log<int> saved = log.tail(3);
    for (int n = 20; n < 25; ++n)
        log.add(n);
    log.rewind(saved);
    CHECK(log.entries() == std::deque{15, 16, 17, 18, 19});
    for (int n = 20; n < 100; ++n)
        log.add(n);
    log.rewind(saved);
    CHECK(log.entries() == std::deque{17, 18, 19});

    model::LoadHistory load;
    for (lab::Clock time = 0; time < 1'000'000'000; time += 1'000'000)
        ++load.at(time).counts[0];
    CHECK(load.intervals().size() <= model::LoadHistory::mostIntervals);
    CHECK(load.total().count() == 1000);
}

TEST_CASE("edits survive errors, and saving asks before it destroys anything") {
    const ScratchFolder folder;
    const std::string path = folder.write("a.joyce", pingPong);
    model::Workbench bench(path, smallMachine(2), {});
    bench.document.editor.move(model::Motion::TextEnd);
    bench.document.editor.paste("\n!");
    CHECK_FALSE(bench.rebuild());
    CHECK(bench.diagnostics().at(0).line == 12);
    CHECK_THROWS_AS(bench.open(folder.path("missing.joyce")), InputError);
    CHECK_THROWS_AS(bench.document.save(folder.path("no/such/folder.joyce")), InputError);
    CHECK_THROWS_AS(bench.setProcessors(3), InputError);
    CHECK((bench.document.modified() && bench.playback() != nullptr));

    CHECK_FALSE(bench.document.wouldOverwrite(path));
    folder.write("a.joyce", "changed by another editor");
    CHECK(bench.document.wouldOverwrite(path));
    bench.document.save(folder.path("b.joyce"));
    CHECK(readFile(folder.path("b.joyce")) == std::string(pingPong) + "\n!");
    CHECK_FALSE(bench.document.modified());
}

TEST_CASE("the speed-up is measured in the background, and can be cancelled") {
    model::BackgroundWork background;
    background.measureSpeedup(std::make_shared<lab::GuestProgram>(compiled(pingPong)),
                              smallMachine(2));
    background.speedup.wait();
    CHECK(background.speedup.result()->groups.at(0).points.at(1).speedup ==
          Approx(runJoyce(pingPong,
                          [] {
                              lab::RunRequest one = on(2);
                              one.processors = 1;
                              return one;
                          }())
                     .statistics.programUs() /
                 runJoyce(pingPong, on(2)).statistics.programUs()));

    const char* endless = "agent main; var i: integer; begin i := 0; while true do i := 1 - i end;";
    background.measureSpeedup(std::make_shared<lab::GuestProgram>(compiled(endless)),
                              smallMachine(2));
    background.speedup.cancel();
    background.speedup.wait();
    CHECK(background.speedup.result()->worst() == Outcome::Interrupted);
}

} // namespace multimax::testing
