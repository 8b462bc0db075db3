# False sharing. Each CPU adds to a counter of its own, so nothing is lost, but four counters lie in
# one cache line, and each write invalidates the line for the neighbours that hold it.
#
#   multimax run examples/false_sharing.s -p 4 --stats stats.json
#
# Compare `cpus[].invalidations`, `cpus[].cache_misses`, `bus.reads` and the time printed with
# those of padded_counters.s, which differs only in `spacing`.

rounds  = 2000
spacing = 4                             # bytes from one counter to the next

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
