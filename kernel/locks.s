# Spinlocks (sections 3 and 6). A lock is a byte, zero when open.

        .macro  lock byte
        probe   lock
.Ltry\@:
        sbitib  0, \byte
        .if     interlocked_spin
        bfs     .Ltry\@
        .else
        bfc     .Lheld\@
.Lwait\@:
        cmpqb   0, \byte                # stays in the cache until the holder writes
        bne     .Lwait\@
        br      .Ltry\@
.Lheld\@:
        .endif
        probe   locked
        .endm

        .macro  unlock byte
        probe   unlock
        movqb   0, \byte
        .endm
