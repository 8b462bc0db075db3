# Spinlocks (sections 3 and 6). A lock is a byte, zero when open.

# An open lock is taken without a jump. A closed one leads to `wait_for`, which must follow before
# the next `lock`, at a place that control does not otherwise reach.
        .macro  lock byte
        probe   lock
8:      sbitib  0, \byte
        .if     interlocked_spin
        bfs     8b
        .else
        bfs     9f
        .endif
        probe   locked
        .endm

        .macro  wait_for byte
        probe   spin
        .if     !interlocked_spin
9:      cmpqb   0, \byte                # stays in the cache until the holder writes
        bne     9b
        br      8b
        .endif
        probe   spun
        .endm

        .macro  unlock byte
        probe   unlock
        movqb   0, \byte
        .endm
