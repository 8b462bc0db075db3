# A ROM of your own, with no operating system: each CPU takes a lock, prints a line and halts.
#
#   multimax boot --rom examples/bare_metal/roll_call.s --set machine.cpus=4
#
# Every CPU starts at `start` in supervisor mode, with the MMU off and no stack. The program lies
# in ROM, so its variables are in shared memory, which starts at address 0 and is all zeros.

console_request   = 0xFFFC0000
console_character = 0xFFFC0001

lock    = 0x1000
arrived = 0x1004
stacks  = 0x2000                        # 256 bytes for each CPU

start:  sbitib  0, @lock
        bfc     2f
1:      cmpqb   0, @lock
        bne     1b
        br      start

2:      addqd   1, @arrived
        movd    @arrived, r6
        movd    r6, r0
        lshd    8, r0
        addd    stacks, r0
        lprd    sp, r0

        movd    $greeting, r1           # an absolute address, in the ROM
3:      movb    0(r1), r0
        bsr     put
        addqd   1, r1
        cmpqb   0, 0(r1)
        bne     3b
        movd    r6, r0
        bsr     put_number
        movb    '\n', r0
        bsr     put

        movqb   0, @lock
        wait                            # for an interrupt that never comes

# Prints the number in r0 in decimal.
put_number:
        movqd   0, r1
        deid    10, r0
        movd    r0, tos
        movd    r1, r0
        cmpqd   0, r0
        beq     1f
        bsr     put_number
1:      movd    tos, r0
        addb    '0', r0

# Prints the character in r0, once the control card has taken the last one.
put:    cmpqb   0, @console_request
        bne     put
        movb    r0, @console_character
        movqb   1, @console_request
        ret     0

greeting:
        .asciz  "Present: number "
