# The boot ROM. It is this project's own: no Encore ROM is known to survive.
#
# Every CPU starts here, tests itself and reports to the roll in the control card's memory.
# CPU 0 then sizes memory, calls the roll, prints the banner and sets the boot flag. Each CPU ends
# in WAIT with r7 pointing at the parameter block, for the operating system to take over.
#
#   r6  this CPU's number: slot * 4 + place on the card

card_status     = 0xFFFFFF54
local_ram       = 0xFFF90000
local_bytes     = 0x4000                # of its card's RAM that each CPU uses

parameters      = 0xFFFC0100
memory_bytes    = 0                     # the block's fields
cpus_passed     = 4
cpus_failed     = 8
cards           = 12

roll            = 0xFFFC0200            # a byte for each CPU number
roll_length     = 256
absent          = 0
testing         = 1
passed          = 2
failed          = 3

boot_flag       = 0xFFFC7FFE
stand_by        = 0
operate         = 1
diagnose        = 2

megabyte        = 0x100000
most_memory     = 0x40000000
probe_offset    = 0x100                 # clear of the self-test's module table

        .macro  print text
        addr    \text, r1
        bsr     print_text
        .endm

reset:  movzbd  @card_status, r6
        movqb   testing, @roll[r6:b]
        movd    r6, r0
        andd    3, r0
        addqd   1, r0
        muld    local_bytes, r0
        addd    local_ram, r0
        lprd    sp, r0
        setcfg  [i,f,m,fm,p]
        movd    parameters, r7

        bsr     self_test
        movb    r0, @roll[r6:b]
        cmpqd   0, r6
        beq     lead
1:      cmpqw   stand_by, @boot_flag
        beq     1b
        br      hand_over

lead:   print   banner
        bsr     size_memory
        bsr     call_roll
        bsr     report
        movqw   operate, r0
        cmpqd   0, cpus_failed(r7)
        beq     1f
        movqw   diagnose, r0
1:      movw    r0, @boot_flag
hand_over:
        wait
        br      hand_over

# Memory ends at the first megabyte that does not hold its own address. It is left zero.
size_memory:
        movqd   0, r0
1:      movd    r0, probe_offset(r0)
        cmpd    r0, probe_offset(r0)
        bne     2f
        movqd   0, probe_offset(r0)
        addd    megabyte, r0
        cmpd    r0, most_memory
        blo     1b
2:      movd    r0, memory_bytes(r7)
        ret     0

# Counts the cards and CPUs, waiting for any that is still testing itself.
call_roll:
        movqd   0, r3
1:      movb    @roll[r3:b], r4
        cmpqb   testing, r4
        beq     1b
        cmpqb   absent, r4
        beq     4f
        movd    r3, r0
        andd    3, r0
        cmpqd   0, r0
        bne     2f
        addqd   1, cards(r7)
2:      cmpqb   passed, r4
        bne     3f
        addqd   1, cpus_passed(r7)
        br      4f
3:      addqd   1, cpus_failed(r7)
        print   cpu_text
        movd    r3, r0
        bsr     print_number
        print   failed_text
4:      addqd   1, r3
        cmpd    r3, roll_length
        blo     1b
        ret     0

report: print   cards_text
        movd    cards(r7), r0
        bsr     print_number
        print   cpus_text
        movd    cpus_passed(r7), r0
        bsr     print_number
        print   fpu_text
        addr    accelerator_text, r1
        tbitb   15, @card_status
        bfc     1f
        addr    ns32081_text, r1
1:      bsr     print_text
        print   memory_text
        movd    memory_bytes(r7), r0
        lshd    -20, r0
        bsr     print_number
        print   megabytes_text
        ret     0

banner:           .asciz "Multimax 320 emulator, boot ROM 1 (a reconstruction, not Encore's)\n"
cpu_text:         .asciz "CPU "
failed_text:      .asciz " FAILED its self-test\n"
cards_text:       .asciz "Processor cards: "
cpus_text:        .asciz "\nCPUs that passed the self-test: "
fpu_text:         .asciz "\nFloating point: "
accelerator_text: .asciz "accelerator"
ns32081_text:     .asciz "NS32081"
memory_text:      .asciz "\nShared memory: "
megabytes_text:   .asciz " MB\n"

        .include "console.s"
        .include "self_test.s"
