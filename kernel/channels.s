# Channels, communication and polling (section 5).
#
# An agent waiting to output has ( port message ) on its stack, and one waiting to input has
# ( port address ). Whoever matches it copies the message from one record to the other and pops
# both stacks. While a command is carried out:
#
#   r0  the message's length in words       r3  the matching agent
#   r1  the symbol's pair of queues         r4  the channel

# Channel symbols ( address -- )
        handler channel
        movd    4(r7), r1
        addr    @channel_queues + 4[r1:q], r1
        push_record
        movqd   0, channel_lock(r3)
        movd    agent_channels(r6), channel_link(r3)
        addqd   record_length, r2
        addr    channel_queues(r3), r1
1:      movqd   0, input_queue(r1)      # an alphabet has at least one symbol
        movqd   0, output_queue(r1)
        addd    symbol_bytes, r1
        cmpd    r1, r2
        blo     1b
        probe   set_up
        probe   channel
        movd    r3, agent_channels(r6)
        unlock  stack_lock
        movd    tos, r0
        movd    r3, 0(r0)
        next
        wait_for stack_lock

# These two find the channel, and branch if the port is nil or the system channel.
        .macro  output_port special
        movd    8(r7), r0
        movd    0(sp)[r0:d], r4
        cmpqd   console_port, r4
        bhs     \special
        .endm

        .macro  input_port special
        movd    8(r7), r0
        cmpqd   0, r0
        bne     .Lmessage\@
        movqd   0, tos                  # a signal has no variable, but is popped like one that has
.Lmessage\@:
        movd    4(sp), r4
        cmpqd   console_port, r4
        bhs     \special
        .endm

# Locks the channel, and branches if nobody waits in the symbol's queue.
        .macro  find_match queue, nobody
        lock    channel_lock(r4)
        movd    4(r7), r1
        addr    channel_queues(r4)[r1:q], r1
        movd    \queue(r1), r3
        cmpqd   0, r3
        beq     \nobody
        .endm

        .macro  send
        probe   match
        dequeue r3, input_queue(r1)
        unlock  channel_lock(r4)
        movd    agent_sp(r3), r2
        addr    8(r2), agent_sp(r3)
        movd    0(r2), r2
        store_and_pop
        bsr     resume
        .endm

        .macro  receive
        probe   match
        dequeue r3, output_queue(r1)
        unlock  channel_lock(r4)
        movd    agent_sp(r3), r1
        movd    tos, r2
        movsd
        addr    4(r1), agent_sp(r3)
        adjspb  -4
        bsr     resume
        .endm

        .macro  wait_in queue
        advance
        suspend
        enqueue r6, \queue(r1)
        unlock  channel_lock(r4)
        br      select_successor
        .endm

# Output symbol words ( port message -- )
        handler output
        output_port 2f
        find_match input_queue, 1f
        send
        next
1:      wait_in output_queue
2:      addr    operation_bytes(r7), agent_ip(r6)
        br      system_output
        wait_for channel_lock(r4)

# Input symbol words ( port address -- )
        handler input
        input_port 2f
        find_match output_queue, 1f
        receive
        next
1:      wait_in input_queue
2:      addr    operation_bytes(r7), agent_ip(r6)
        br      system_input
        wait_for channel_lock(r4)

# A guard falls through once it has communicated, and otherwise jumps to the next.
        .macro  guard direction, queue, communicate
        handler poll_\direction
        movd    tos, r2                 # the condition
        \direction\()_port 3f
        find_match \queue, 1f
        cmpqd   0, r2
        beq     1f
        \communicate
        next
1:      unlock  channel_lock(r4)
2:      probe   guard_failed
        pop_\direction
        addd    12(r7), r7
        dispatch
3:      cmpqd   nil_port, r4
        beq     nil_failure
        cmpqd   0, r2
        beq     2b
        addr    operation_bytes(r7), agent_ip(r6)
        br      system_\direction
        wait_for channel_lock(r4)
        .endm

        .macro  pop_output
        addr    4(sp)[r0:d], r0
        lprd    sp, r0
        .endm

        .macro  pop_input
        adjspb  -8
        .endm

# PollOutput symbol words distance ( port message condition -- )
        guard   output, input_queue, send

# PollInput symbol words distance ( port address condition -- )
        guard   input, output_queue, receive

# PollAgain distance ( -- ): every guard has failed. The agent goes to the back of this
# processor's queue, whose length counts it already, and will start again from the first guard.
        handler poll_again
        probe   poll_failed
        addd    4(r7), r7
        suspend
        lock    queue_lock(r5)
        enqueue r6, queue_head(r5)
        br      select
        wait_for queue_lock(r5)
