# The program stack (section 4): agent and channel records, in the order of their activation.

# Locks the stack and pushes a record of r1 bytes. Returns its start in r3 and its end in r2.
# The record is all zeros but for its length: active, with open locks, empty queues and nil ports.
# Changes r0. The caller unlocks the stack.
push_record:
        lock    stack_lock
        movd    stack_top, r3
        addr    0(r3)[r1:b], r2
        cmpd    r2, stack_limit
        bhi     stack_failure
        movd    r2, stack_top
        movd    r1, record_length(r2)
        movd    r1, r0
        lshd    -2, r0
        addqd   -1, r0
1:      movqd   0, -4(r3)[r0:d]
        acbd    -1, r0, 1b
        ret     0

# Pops the dead records at the top of the stack, which is locked, and stops the program if none
# remains. Changes r0.
pop_dead_records:
        movd    stack_top, r0
        cmpd    r0, stack_bottom
        beq     2f
        subd    record_length(r0), r0
        cmpqd   dead, record_phase(r0)
        bne     1f
        movd    r0, stack_top
        br      pop_dead_records
2:      probe   stop
        movqb   1, stop_signal
1:      ret     0
