// Programs for the debugger's and the monitor's tests.
#pragma once

#include "lab/monitor/debugger.hpp"
#include "tests/running.hpp"

namespace multimax::testing {

// Reads numbers up to a zero, and has a new agent square each. The tests rely on its lines.
inline const lab::GuestProgram& squares() {
    static const lab::GuestProgram program = compiled(R"(type stream = [int(integer)];
agent square(n: integer; out: stream);
begin
  out!int(n * n)
end;
agent main(io: system);
var c: stream; n, result, sum: integer;
begin
  +c;
  io?readint(n);
  while n <> 0 do
    begin
      square(n, c);
      c?int(result);
      sum := sum + result;
      io!writeint(sum); io!writeln;
      io?readint(n)
    end
end.
)");
    return program;
}

inline constexpr const char* squaresInput = "3\n4\n12\n0\n";
inline constexpr const char* squaresOutput = "9\n25\n169\n";

inline lab::GuestProgram assembled(const std::string& source) {
    return {"test.s",
            assembler::assembleText(source, "test.s", {{SOURCE_DIR "/kernel"}, {}}).executable};
}

// A child adds 1 to a shared word 50 times; its parent waits, echoes a line and exits.
inline const lab::GuestProgram& forking() {
    static const lab::GuestProgram program = assembled(R"(
        .include "umax.s"
        .text
start:  umax    share, $total, 4
        umax    fork
forked: cmpqd   0, r1
        bne     child
        movd    total, r2
        umax    wait
        umax    read, 0, $line, 16
        umax    write, 1, $line, r0
        umax    exit, 0
child:  movd    50, r3
again:  bsr     bump
bumped: acbd    -1, r3, again
        umax    exit, 0
bump:   addqd   1, total
        ret     0
        .data
line:   .space  16
        .balign 4096
total:  .long   0
)");
    return program;
}

} // namespace multimax::testing
