# The program stack (section 4): agent and channel records, in the order of their activation.

# Locks the stack and pushes an active record of r1 bytes, from r3 up to r2. The rest of the record
# holds whatever was there. The user sets it up, ends with `probe set_up` and unlocks the stack.
        .macro  push_record
        lock    stack_lock
        movd    stack_top, r3
        movd    r3, r2
        addd    r1, r2
        cmpd    r2, stack_limit
        bhi     stack_failure
        movd    r2, stack_top
        probe   pushed
        movd    r1, record_length(r2)
        movqd   active, record_phase(r3)
        .endm

# Pops the dead records at the top of the stack, which is locked and not empty, and stops the
# program if none remains. Changes r0.
        .macro  pop_dead_records
        movd    stack_top, r0
.Lpop\@:
        subd    record_length(r0), r0
        cmpqd   dead, record_phase(r0)
        bne     .Ldone\@
        movd    r0, stack_top
        cmpd    r0, stack_bottom
        bne     .Lpop\@
        probe   stop
        movqb   1, stop_signal
.Ldone\@:
        .endm
