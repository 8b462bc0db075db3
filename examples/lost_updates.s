# A shared counter with no lock. Each update is a read and then a write, and whatever another CPU
# writes between the two is lost.
#
#   multimax run examples/lost_updates.s -p 1
#   multimax run examples/lost_updates.s -p 8 --stats stats.json
#
# One CPU counts every update, and eight lose most of them. `bus.interlocked` is 0, since nothing
# locks, and `cpus[].invalidations` shows each CPU's copy being struck out by the others' writes.
# Another --seed loses another number. lock_in_cache.s loses none.

rounds  = 2000

# Each process runs this at the same time. r6 is its number from 0, and r7 is how many there are.
work:   movd    rounds, r3
1:      movd    counter, r0
        addqd   1, r0
        movd    r0, counter
        acbd    -1, r3, 1b
        ret     0

# Returns the final count in r0.
total:  movd    counter, r0
        ret     0

        .data
        .balign 4096
shared:
counter:  .long 0
        .balign 256
started:  .space 64                     # a flag for each process
finished: .space 64
        .balign 4096
shared_end:

# From the assembler's library: starts a process on every CPU, times `work` and prints the result.
        .include "parallel.inc"
