# The cure for false sharing: each CPU's counter has a cache line to itself.
#
#   multimax run examples/padded_counters.s -p 4 --stats stats.json
#
# Against false_sharing.s, `cpus[].invalidations` and `cpus[].cache_misses` all but vanish.
# `bus.writes` stays, since the caches write through. With --set cache.line_bytes=64 the padding
# is too small, and the invalidations are back.

rounds  = 2000
spacing = 16                            # bytes from one counter to the next

# Each process runs this at the same time. r6 is its number from 0, and r7 is how many there are.
work:   movd    r6, r1
        muld    spacing, r1
        addd    $counters, r1
        movd    rounds, r3
1:      addqd   1, 0(r1)
        acbd    -1, r3, 1b
        ret     0

# Returns the final count in r0.
total:  movqd   0, r0
        addr    counters, r1
        movd    r7, r2
1:      addd    0(r1), r0
        addd    spacing, r1
        acbd    -1, r2, 1b
        ret     0

        .data
        .balign 4096
shared:
counters: .space 64 * spacing
        .balign 256
started:  .space 64                     # a flag for each process
finished: .space 64
        .balign 4096
shared_end:

# From the assembler's library: starts a process on every CPU, times `work` and prints the result.
        .include "parallel.inc"
