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

# The rest is the same in each parallel example: it starts a process on every CPU, times `work`
# and prints the result.

exit = 1; fork = 2; write = 4; wait = 84; map_counter = 151; share = 152; format_integer = 160

        .macro  system call, first=0, second=0, third=0
        movd    \third, tos
        movd    \second, tos
        movd    \first, tos
        addr    0(sp), r1
        movd    \call, r0
        svc
        adjspb  -12
        .endm

        .macro  print number, text      # a number, and the words after it
        system  format_integer, $digits, \number
        system  write, 1, $digits, r0
        system  write, 1, $.Ltext\@, .Lend\@ - .Ltext\@
        .data
.Ltext\@: .ascii "\text"
.Lend\@:
        .text
        .endm

digits: .space  12

        .text
start:  movd    8(sp), r1               # the value of -p, in decimal
        movqd   0, r7
1:      muld    10, r7
        movzbd  0(r1), r0
        addr    -'0'(r0)[r7:b], r7
        addqd   1, r1
        cmpqb   0, 0(r1)
        bne     1b

        system  share, $shared, shared_end - shared
        system  map_counter
        movd    r0, r5                  # the address of the microsecond counter
        movd    r7, r6
2:      addqd   -1, r6                  # the parent ends up as number 0
        cmpqd   0, r6
        beq     3f
        system  fork
        bcs     no_fork
        cmpqd   0, r1
        beq     2b

3:      addr    started, r1
        bsr     meet
        movd    0(r5), r4
        bsr     work
        addr    finished, r1
        bsr     meet
        cmpqd   0, r6
        bne     5f

        negd    r4, r4
        addd    0(r5), r4
        bsr     total
        movd    r0, r3
        muld    rounds, r7
        print   r3, " of "
        print   r7, " updates counted, in "
        print   r4, " microseconds\n"
4:      system  wait
        bcc     4b
5:      system  exit, 0
no_fork:
        system  exit, 1

# Sets this process's flag in the array at r1, and waits for all the others.
meet:   movqb   1, 0(r1)[r6:b]
        movd    r7, r0
1:      cmpqb   0, -1(r1)[r0:b]
        beq     1b
        acbd    -1, r0, 1b
        ret     0
