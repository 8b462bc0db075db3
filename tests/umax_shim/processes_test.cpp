// Processes, scheduling, signals and faults.
#include "tests/umax_shim/guest.hpp"

using namespace multimax;
using namespace multimax::testing;

TEST_CASE("Fork tells each side who the other is") {
    CHECK(shown(R"(
        spawn 1f; movd r0, r3; try wait; show r1; show r3; try wait; br quit
1:      show r0; try getpid; show r1; sys exit, 42)",
                on(GENERATE(1, 2))) == Words{1, 2, 1, 2, 42 << 8, 2, echild});
}

TEST_CASE("Memory is private over fork unless it is shared") {
    CHECK(shown(R"(
        sys share, 0, 5000; movd r0, r3; sys share, $common, 4
        movqd 1, flag; movqd 1, tos; spawn 1f
        sys wait; movd tos, r4; show r4; show flag; show common; show 4996(r3); br quit
1:      show flag; movqd 2, flag; movqd 2, 0(sp); movqd 3, common; spawn 2f; sys wait; br quit
2:      movqd 4, 4996(r3)
        .data
common: .space 4096)",
                on(GENERATE(1, 3))) == Words{1, 1, 1, 3, 4});
    CHECK(shown("try share, 0, 0; try share, 0, -1; try share, 0x900000, 4\n"
                "try share, 0, 0x10000000") == Words{einval, einval, efault, enomem});
}

TEST_CASE("Sharing does not reach a child forked earlier") {
    CHECK(shown(R"(spawn 1f; sys share, $flag, 4; movqd 1, flag; sys wait; br quit
1:      delay 50000; show flag)",
                on(2)) == Words{0});
}

TEST_CASE("Wait returns children in the order of their ends") {
    CHECK(shown(R"(spawn 1f; spawn 2f; delay 900000; reap; reap; br quit
1:      delay 300000; sys exit, 1
2:      sys exit, 2)",
                on(3)) == Words{2 << 8, 1 << 8});
}

TEST_CASE("An orphan runs on, and is nobody's child") {
    CHECK(shown(R"(spawn 1f; reap; try wait; br quit
1:      spawn 2f; sys exit, 3
2:      delay 500000; sys getpid; show r1; sys exit, 9)",
                on(3)) == Words{3 << 8, echild, 0});
}

TEST_CASE("Kill ends running, ready and waiting processes") {
    const std::string killSpinner = "spawn 1f; try kill, r0, 9; reap; br quit\n1: br 1b";
    CHECK(shown(killSpinner, on(2)) == Words{0, 9});
    CHECK(shown(killSpinner, on(1)) == Words{0, 9});
    CHECK(shown(R"(spawn 1f; delay 300000; try kill, 2, 15; reap; try kill, 3, 9; br quit
1:      spawn 2f; sys wait; show 99
2:      br 2b)",
                on(3)) == Words{0, 15, 0});
    CHECK(shown("try kill, 77, 9; try kill, 0, 9; try kill, 1, 32; try kill, 1, 0\n"
                "try kill, 1, 20") == Words{esrch, esrch, einval, 0, 0});
    CHECK(shown("spawn quit; delay 90000; try kill, 2, 9; reap", on(2)) == Words{0, 0});
    CHECK(runGuest("sys kill, 1, 9").report == "guest.s: ended by signal 9\n");
}

TEST_CASE("More processes than CPUs share them in slices") {
    // Six children each wait, spinning, for their turn in a ring, which goes round twice.
    const std::string ring = R"(
        sys share, $flag, 4; movqd 6, r3
1:      addqd -1, r3; spawn 3f; cmpqd 0, r3; bne 1b
2:      sys wait; bcc 2b; br quit
3:      movd r3, r4; movdl r3, f0; movqd 2, r5
4:      cmpd flag, r4; bne 4b
        roundld f0, r6; show r6; addqd 1, flag; addqd 6, r4; acbd -1, r5, 4b)";
    CHECK(shown(ring, on(GENERATE(1, 2, 7))) == Words{0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5});

    const auto time = [](const char* slice) {
        return runGuest(R"(sys share, $flag, 4; spawn 2f
1:      cmpqd 0, flag; beq 1b
2:      movqd 1, flag)",
                        on(1, {slice}))
            .statistics.simulatedUs();
    };
    CHECK(time("umax.slice_us=300000") - time("umax.slice_us=100000") == Approx(2e5).margin(20));
}

TEST_CASE("An assembly program has only as many CPUs as it asked for") {
    const RunResult result =
        runGuest("sys fork; sys fork; delay 100000", on(2, {"machine.cpus=4"}));
    const auto& cpus = result.statistics.whole.cpus;
    CHECK(cpus[0].instructions + cpus[1].instructions > 400000);
    CHECK(cpus[2].instructions + cpus[3].instructions == 0);
}

TEST_CASE("Processes that can only spin are a deadlock") {
    lab::RunRequest request = on(2);
    request.maxSeconds.reset();
    const RunResult result = runGuest("sys fork\nstuck: cmpqd 0, flag; beq stuck", request);
    CHECK(result.outcome == Outcome::Deadlock);
    CHECK_THAT(result.report, Contains("process 2 on CPU 0 spins") && Contains("(stuck"));
}

TEST_CASE("Fork fails when memory or the process table is full, and recovers") {
    const std::string greedy = R"(
        movqd 0, r3
1:      sys fork; bcs 2f; cmpqd 1, r1; beq 4f; addqd 1, r3; br 1b
2:      negd r0, r0; show r0; show r3
3:      addqd 1, r3; sys kill, r3, 9; sys wait; addqd -2, r3; cmpqd 0, r3; bne 3b
        spawn quit; reap; br quit
4:      br 4b)";
    const Words table = shown(greedy, on(1, {"memory.mbytes=64", "umax.slice_us=1e8"}));
    CHECK(table == Words{eagain, 999, 0});
    const Words memory = shown(greedy, on(1, {"memory.mbytes=1", "umax.slice_us=1e8"}));
    REQUIRE(memory.size() == 3);
    CHECK(memory == Words{enomem, memory[1], 0});
}

TEST_CASE("A fork bomb is contained") {
    lab::RunRequest request = on(4, {"memory.mbytes=2", "umax.fork_us=10", "umax.slice_us=1000"});
    request.maxSeconds = 1;
    const RunResult result = runGuest("1: sys fork; br 1b", request);
    CHECK(result.outcome == Outcome::TimeLimit);
    CHECK(result.errors.empty());
}

TEST_CASE("A fault ends its process, and names the CPU, address and symbol") {
    struct Fault {
        const char* instruction;
        const char* cause;
        int signal;
    };
    for (const auto& [instruction, cause, signal] :
         std::vector<Fault>{{"movd @0, r0", "bad address 0x0 (reading)", 11},
                            {"movd r0, @0x500000", "bad address 0x500000 (writing)", 11},
                            {"lprd intbase, r0", "illegal (privileged) instruction", 4},
                            {".byte 0xFE, 0, 0", "undefined instruction", 4},
                            {"bpt", "breakpoint", 5},
                            {"quod 0, r0", "division by zero", 8},
                            {"divl 0.0, f2", "floating-point division by zero", 8},
                            {"svc", "unknown system call 999", 12}}) {
        const RunResult result = runGuest(fmt::format(R"(
            movl 1.0, f2; spawn 1f; reap; br quit
1:          movd 999, r0; br culprit
            .org 0x800
culprit:    {})",
                                                      instruction),
                                          on(3));
        CHECK(wordsIn(outputOf(result)) == Words{signal});
        CHECK(result.errors ==
              fmt::format("guest.s: process 2 on CPU 0: {} at 0x1800 (culprit)\n", cause));
    }
    CHECK_THAT(runGuest("jump @0x700000", on(3)).errors,
               Contains("process 1 on CPU 2: bad address 0x700000"));
}

TEST_CASE("SIGFPE reaches its handler, which can mend the context and return") {
    CHECK(shown(R"(
        movd $handler, buffer; sys sigvec, 8, $buffer
        movd 84, r4; movqd 0, r3; movqd 5, r5; quod r3, r4; show r4; show r5; br quit
handler: movd 4(sp), r5; show r5; movd 8(sp), r5; show r5
        movd 12(sp), r5; movqd 2, 12(r5); ret 0)") == Words{8, 2, 42, 5});

    for (const auto& [code, trap] : {std::pair{1, "bispsrb 0x20; flag"},
                                     {3, "movl 1e300, f0; mull f0, f0"},
                                     {4, "movl 1.0, f0; divl 0.0, f0"},
                                     {11, "movl 0.0, f0; divl f0, f0"}})
        CHECK(shown(fmt::format("movd $1f, buffer; sys sigvec, 8, $buffer; {}; br quit\n"
                                "1: movd 8(sp), r3; show r3",
                                trap)) == Words{code});
}

TEST_CASE("A fault is fatal if it is ignored, recurs in its handler, or has no stack") {
    CHECK(runGuest("movqd 1, buffer; sys sigvec, 8, $buffer; quod 0, r0").report ==
          "guest.s: ended by signal 8\n");
    CHECK(runGuest("movd $1f, buffer; sys sigvec, 8, $buffer\n1: quod 0, r0").report ==
          "guest.s: ended by signal 8\n");
    CHECK_THAT(runGuest("movd $quit, buffer; sys sigvec, 5, $buffer; lprd sp, 0; bpt").errors,
               Contains("no stack for the handler of signal 5"));
}

TEST_CASE("A handler's mask holds a signal back until it returns") {
    const auto order = [](unsigned mask) {
        return shown(fmt::format(R"(
            sys sigvec, 30, $first; sys sigvec, 31, $second; sys kill, 1, 30; show 4; br quit
1:          show 1; sys kill, 1, 31; show 2; ret 0
2:          show 3; ret 0
first:      .long 1b, {}, 0
second:     .long 2b, 0, 0)",
                                 mask));
    };
    CHECK(order(0) == Words{1, 3, 2, 4});
    CHECK(order(1U << 30) == Words{1, 2, 3, 4});
}

TEST_CASE("A handler can run on the signal stack, and leave by sigreturn") {
    CHECK(shown(R"(
        sys sigstack, $stack; sys sigvec, 30, $vector; sys kill, 1, 30
        sys sigstack, 0, $buffer; show buffer+4; br quit
1:      addr 0(sp), r3; subd $buffer, r3; show r3; sys sigstack, 0, $buffer; show buffer+4
        movd 12(sp), r3; sys sigreturn, r3; show 99
vector: .long 1b, 0, 1
stack:  .long buffer+2048, 0)") == Words{2048 - 4 * (4 + 15), 1, 0});
}

TEST_CASE("Sigvec checks its arguments and returns the old action") {
    CHECK(shown(R"(
        try sigvec, 0; try sigvec, 9; try sigvec, 32; try sigvec, 2, 4; try sigstack, 4
        try sigreturn, 4
        try sigvec, 2, $ignore; try kill, 1, 2; sys sigvec, 2, 0, $buffer; sys write, 1, $buffer, 8
        sys sigvec, 12, $ignore; try 999; br quit
ignore: .long 1, 6, 0)") ==
          Words{einval, einval, einval, efault, efault, efault, 0, 0, 1, 6, einval});
}

TEST_CASE("A signal interrupts another process, and a wait starts again after it") {
    CHECK(shown(R"(
        movd $2f, buffer; sys sigvec, 30, $buffer; spawn 1f; reap; br quit
1:      delay 200000; sys kill, 1, 30; delay 200000; sys exit, 1
2:      show 7; ret 0)",
                on(GENERATE(1, 2))) == Words{7, 1 << 8});
    CHECK(shown(R"(
        movd $2f, buffer; sys sigvec, 30, $buffer; spawn 1f; sys kill, 2, 30; reap; br quit
1:      cmpqd 0, flag; beq 1b; sys exit, flag
2:      movqd 6, flag; ret 0)",
                on(GENERATE(1, 2))) == Words{6 << 8});
}

TEST_CASE("A handler cannot return into supervisor mode") {
    CHECK_THAT(runGuest(R"(
        movd $1f, buffer; sys sigvec, 30, $buffer; sys kill, 1, 30; lprd intbase, r0; br quit
1:      movd 12(sp), r3; movqd 0, 48(r3); ret 0)")
                   .errors,
               Contains("privileged"));
}

TEST_CASE("Signals, kills and slices find a sleeping spinner where the exact loop has it") {
    const std::string guest = R"(
        movd $3f, buffer; sys sigvec, 30, $buffer; spawn 2f; spawn 2f; spawn 2f; delay 3001
        sys kill, 2, 30; delay 507; sys kill, 3, 9; sys kill, 4, 30; delay 1234; sys kill, 4, 9
1:      sys wait; bcs quit; show r0; br 1b
2:      cmpqd 0, flag; nop; beq 2b; br quit
3:      movd 12(sp), r3; show 44(r3); movqd 1, flag; ret 0)";
    lab::RunRequest request =
        seeded(on(GENERATE(1, 2, 4), {"umax.fork_us=700", "umax.slice_us=900"}), GENERATE(0, 1));
    const RunResult quick = runGuest(guest, request);
    request.options.exact = true;
    const RunResult exact = runGuest(guest, request);
    CHECK(wordsIn(outputOf(quick)) == wordsIn(outputOf(exact)));
    CHECK(quick.statistics.whole.clocks == exact.statistics.whole.clocks);
    CHECK(quick.statistics.whole.cpus == exact.statistics.whole.cpus);
}

TEST_CASE("A request to stop at a system call is met once the call is made") {
    lab::RunRequest request = on(1);
    request.options.exact = GENERATE(false, true);
    lab::Run run(
        {"guest.s",
         assembler::assembleText("start: movd 20, r0; svc; 1: br 1b", "guest.s").executable},
        request);
    struct AtCall : hardware::Observer {
        explicit AtCall(hardware::Machine& watched) : machine(watched) {}
        void executed(const Executed& instruction) override {
            if (instruction.processor.cpu.lastStepped().opcode->mnemonic == "svc")
                machine.requestStop();
        }
        hardware::Machine& machine;
    } atCall(run.machine());
    const std::uint64_t before = run.machine().cpu(0).instructions;
    run.machine().observeEveryInstruction(&atCall);
    CHECK(run.computer.system.run(run.machine().now() + 1'000'000) ==
          umax::System::Pause::Requested);
    CHECK(run.machine().cpu(0).instructions == before + 2);
    CHECK(run.machine().cpu(0).registers.r[0] == 1); // getpid
    run.machine().stopObserving(&atCall);
}
