# Agent queues and processor scheduling (section 4).
#
# A queue is a ring, linked both ways, and is known by one pointer to its head.

# Changes r0 and r2.
        .macro  enqueue agent, head
        movd    \head, r2
        cmpqd   0, r2
        beq     .Lempty\@
        movd    agent_previous(r2), r0
        movd    r2, agent_next(\agent)
        movd    r0, agent_previous(\agent)
        movd    \agent, agent_previous(r2)
        movd    \agent, agent_next(r0)
        br      .Ldone\@
.Lempty\@:
        movd    \agent, agent_next(\agent)
        movd    \agent, agent_previous(\agent)
        movd    \agent, \head
.Ldone\@:
        .endm

# The agent is the one at the head. Changes r1 and r2.
        .macro  dequeue agent, head
        movd    agent_next(\agent), r2
        cmpd    r2, \agent
        beq     .Lonly\@
        movd    r2, \head
        movd    agent_previous(\agent), r1
        movd    r1, agent_previous(r2)
        movd    r2, agent_next(r1)
        br      .Ldone\@
.Lonly\@:
        movqd   0, \head
.Ldone\@:
        .endm

# Once the running agent is in a queue and the lock is open, another processor may run it or pop
# its record, so this processor pushes nothing until it has another stack.
        .macro  suspend
        movd    r7, agent_ip(r6)
        addr    tos, agent_sp(r6)
        .endm

# Resume the agent r3: enter it in the shortest ready queue. Changes r0 to r2.
# The search takes no locks. It starts at this processor's queue and keeps the first minimum, so
# that processors that search at the same time tend to choose different queues.
resume: probe   resume
        .if     !single_queue
        movd    r5, r0
1:      movd    r0, r1                  # the shortest so far
        movd    queue_length(r1), r2
2:      movd    queue_ring(r0), r0
        cmpd    r0, r5
        beq     3f
        cmpd    queue_length(r0), r2
        bge     2b
        br      1b
3:
        .else
        movd    r5, r1
        .endif
        lock    queue_lock(r1)
        enqueue r3, queue_head(r1)
        addqd   1, queue_length(r1)
        unlock  queue_lock(r1)
        ret     0
        wait_for queue_lock(r1)

# The running agent has blocked or ended, and no longer counts in this processor's queue.
select_successor:
        lock    queue_lock(r5)
        probe   leave
        addqd   -1, queue_length(r5)

# Select a running agent, if any. The ready queue is locked.
select: cmpqb   0, stop_signal
        bne     stopped
        movd    queue_head(r5), r6
        cmpqd   0, r6
        beq     delay
        probe   select
        dequeue r6, queue_head(r5)
        unlock  queue_lock(r5)
continue_agent:
        movd    agent_ip(r6), r7
        lprd    sp, agent_sp(r6)
        dispatch
        wait_for queue_lock(r5)

delay:  probe   before_idle
        unlock  queue_lock(r5)
idle:   probe   idle
        cmpqb   0, stop_signal
        bne     1f
        cmpqd   0, queue_head(r5)
        beq     idle
        probe   busy
1:      lock    queue_lock(r5)
        br      select
        wait_for queue_lock(r5)

stopped:
        unlock  queue_lock(r5)
exit_processor:
        lprd    sp, private_stack
        umax    exit, 0
