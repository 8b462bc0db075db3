# A spinlock that waits by reading. A waiting CPU spins on the copy in its cache, and leaves the
# bus alone until the holder's write invalidates that copy.
#
#   multimax run examples/lock_in_cache.s -p 18 --stats stats.json
#
# Try -p from 1 to 18, and compare `bus.interlocked`, `cpus[].bus_wait_us` and the time printed
# with those of lock_test_and_set.s. The waiting shows in `cpus[].cache_hits` instead.

rounds  = 200

# Each process runs this at the same time. r6 is its number from 0, and r7 is how many there are.
work:   movd    rounds, r3
try:    sbitib  0, lock                 # sets the bit, and leaves its old value in F
        bfc     inside
1:      cmpqb   0, lock
        bne     1b
        br      try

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
