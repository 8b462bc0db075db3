# A spinlock that waits by repeating test-and-set. Every attempt is an interlocked bus transaction,
# so the waiting CPUs keep the lock's memory bank from the CPU that wants to release it.
#
#   multimax run examples/lock_test_and_set.s -p 18 --stats stats.json
#
# Try -p from 1 to 18, and compare `bus.interlocked`, `cpus[].bus_wait_us` and the time printed
# with those of lock_in_cache.s, which differs only in how it waits.

rounds  = 200

# Each process runs this at the same time. r6 is its number from 0, and r7 is how many there are.
work:   movd    rounds, r3
try:    sbitib  0, lock                 # sets the bit, and leaves its old value in F
        bfs     try

inside: movd    counter, r0
        movd    20, r2                  # some work, so that others have to wait
1:      acbd    -1, r2, 1b
        addqd   1, r0
        movd    r0, counter
        movqb   0, lock
        acbd    -1, r3, try
        ret     0

# Returns the final count in r0.
total:  movd    counter, r0
        ret     0

        .data
        .balign 4096
shared:
lock:     .byte 0
        .balign 256
counter:  .long 0
        .balign 256
started:  .space 64                     # a flag for each process
finished: .space 64
        .balign 4096
shared_end:

# From the assembler's library: starts a process on every CPU, times `work` and prints the result.
        .include "parallel.inc"
