# A frame for experiments: starts a process on every CPU, times `work` and prints the result.
#
# The program defines `rounds`; the routines `work` and `total`; and, in pages from `shared` to
# `shared_end`, its data and the arrays `started` and `finished`, with a byte for each process.

        .include "umax.inc"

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
