# One CPU's test of itself. Returns `passed` or `failed` in r0, and changes r1 to r4.

test_module     = 0x20                  # a module table must lie in the first 64 KB
program_base    = 8
flag_vector     = 7

        .macro  expect value, place
        cmpd    \value, \place
        bne     test_failed
        .endm

self_test:
        enter   [], 16

        # Carries through every bit of the adder.
        movqd   -1, r0
        addqd   1, r0
        bcc     test_failed
        expect  0, r0

        # Multiplication, and the division that undoes it.
        movd    123456789, r0
        meid    1000, r0
        expect  28, r1
        deid    1000, r0
        expect  0, r0
        expect  123456789, r1

        # A string moved from ROM to local RAM.
        movqd   4, r0
        addr    banner, r1
        addr    -16(fp), r2
        movsd
        cmpmd   banner, -16(fp), 4
        bne     test_failed

        # An interlocked bit can be won only once.
        movqb   0, -1(fp)
        sbitib  0, -1(fp)
        bfs     test_failed
        sbitib  0, -1(fp)
        bfc     test_failed

        # The floating-point unit: 7 / 2 * 6.
        movdl   7, f0
        divl    0d2.0, f0
        mull    0d6.0, f0
        roundld f0, r0
        expect  21, r0

        # A trap through the dispatch table, and the return from it.
        addr    reset, @test_module + program_base
        lprw    mod, test_module
        addr    dispatch_table, r0
        lprd    intbase, r0
        movqd   0, r0
        bispsrb 0x20
        flag
        expect  1, r0

        movqd   passed, r0
        br      1f
test_failed:
        movqd   failed, r0
1:      exit    []
        ret     0

flag_handler:
        addqd   1, r0
        addqd   1, 0(sp)                # past the FLAG instruction
        rett    0

# Any other trap fails the test.
stray_handler:
        addr    test_failed, 0(sp)
        rett    0

        .balign 4
dispatch_table:
vector = 0
        .rept   16
        .if     vector == flag_vector
        .word   test_module, flag_handler - reset
        .else
        .word   test_module, stray_handler - reset
        .endif
vector = vector + 1
        .endr
