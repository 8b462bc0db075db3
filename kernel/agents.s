# Agent activation and termination (section 4).

# Pushes a record for the procedure whose heading is at r4, as a subagent of r6. Moves into it the
# parameters that the caller has on its stack, and sets its variables to zero. Returns the agent in
# r3, the caller's stack pointer without the parameters in r1, and the program stack locked.
new_agent:
        movd    heading_parameters(r4), r0
        movd    r0, r1
        addd    heading_variables(r4), r1
        addd    heading_stack(r4), r1
        addr    @agent_state_bytes + kernel_stack_bytes + 4[r1:d], r1
        push_record
        addd    agent_state_bytes, r3
        movd    r6, agent_creator(r3)
        movqd   0, agent_subagents(r3)
        movqd   0, agent_channels(r3)
        addr    bytes_agent(r4), agent_ip(r3)
        addr    record_length(r2), agent_sp(r3)
        addr    4(sp), r1
        movd    r3, r2
        movsd
        movd    heading_variables(r4), r0
        cmpqd   0, r0
        beq     1f
        clear   r0
1:      probe   set_up
        probe   agent
        ret     0
        wait_for stack_lock

# Activate distance ( parameters -- )
        handler activate
        movd    4(r7), r4
        addd    r7, r4
        bsr     new_agent
        lprd    sp, r1
        bsr     resume
        addqd   1, agent_subagents(r6)
        unlock  stack_lock
        next

# End ( -- ). r3 is the passive agent that may die, and r4 goes through its channels.
        handler end
        lock    stack_lock
        probe   end
        movd    r6, r3
        movqd   passive, agent_phase(r3)
1:      cmpqd   0, agent_subagents(r3)
        bne     3f
        movd    agent_channels(r3), r4
        cmpqd   0, r4
        bne     4f
2:      movqd   dead, agent_phase(r3)
        movd    agent_creator(r3), r3
        cmpqd   0, r3
        beq     3f
        addqd   -1, agent_subagents(r3)
        cmpqd   passive, agent_phase(r3)
        beq     1b
3:      pop_dead_records
        unlock  stack_lock
        br      select_successor
        wait_for stack_lock

4:      lock    channel_lock(r4)
        movqd   dead, record_phase(r4)
        unlock  channel_lock(r4)
        movd    channel_link(r4), r4
        cmpqd   0, r4
        bne     4b
        br      2b
        wait_for channel_lock(r4)
