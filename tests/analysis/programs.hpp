// Programs whose behaviour is known from how they are built.
#pragma once

#include "lab/analysis/profile.hpp"
#include "tests/running.hpp"

namespace multimax::testing {

// Four senders pass 20 numbers each to one receiver: 80 communications.
inline const std::string fanInSource = R"(type stream = [int(integer)];
agent main;
  agent sender(c: stream);
  var i: integer;
  begin i := 0; while i < 20 do begin c!int(i); i := i + 1 end end;
var pipe: stream; i, x: integer;
begin
  +pipe; sender(pipe); sender(pipe); sender(pipe); sender(pipe);
  i := 0;
  while i < 80 do begin pipe?int(x); i := i + 1 end
end;
)";

inline const std::string failingSource = R"(agent main;
  agent busy; begin while true do end;
var i: integer;
begin busy; busy; i := 300; while 1 div i < 2 do i := i - 1 end;
)";

inline const std::string deadlockingSource = R"(type stream = [int(integer)];
agent main;
var c: stream;
begin +c; c!int(1) end;
)";

// Two processes share a page, and each runs its loop's body 300 times. The words `first` and
// `second` are in one cache line, and `distant` is in another.
inline lab::GuestProgram twoProcesses(const std::string& parent, const std::string& child) {
    const std::string source = fmt::format(R"(
        .text
start:  movd    4096, tos
        addr    first, tos
        addr    0(sp), r1
        movd    152, r0                 # share
        svc
        movd    2, r0                   # fork
        svc
        movd    300, r7
        cmpqd   0, r1
        bne     child
        movqd   1, parent_up
gather: cmpqd   0, child_up
        beq     gather
parent: {}
        acbd    -1, r7, parent
reap:   movd    84, r0                  # wait
        svc
        br      leave
child:  movqd   1, child_up
1:      cmpqd   0, parent_up
        beq     1b
2:      {}
        acbd    -1, r7, 2b
leave:  movqd   0, tos
        addr    0(sp), r1
        movqd   1, r0                   # exit
        svc
        .data
        .balign 4096
first:  .long   0
second: .long   0
        .balign 256
distant: .long  0
        .balign 256
parent_up: .long 0
child_up: .long 0
        .balign 4096
)",
                                           parent, child);
    return {"test.s", assembler::assembleText(source, "test.s", {}).executable};
}

inline lab::RunRequest exactly(lab::RunRequest request) {
    request.options.exact = true;
    return request;
}

struct Profiled {
    Profiled(const lab::GuestProgram& program, const lab::RunRequest& request) {
        lab::Run run(program, request);
        const lab::Profiler profiler(run.computer, run.job);
        result = run.finish();
        time = profiler.time.tables();
        sharing = profiler.sharing.tables();
    }

    RunResult result{Outcome::Done, lab::Statistics({}), "", "", ""};
    lab::TimeTables time;
    lab::SharingTables sharing;
};

template <class Row>
const Row& rowNamed(const std::vector<Row>& rows, const std::string& name) {
    const auto found = std::ranges::find(rows, name, &Row::name);
    INFO(name);
    REQUIRE(found != rows.end());
    return *found;
}

} // namespace multimax::testing
