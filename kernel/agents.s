# Agent activation and termination (section 4).

# Pushes a record for the procedure whose heading is at r4, as a subagent of r6, and moves into it
# the parameters that the caller has on its stack. Returns the agent in r3, the caller's stack
# pointer without the parameters in r1, and the program stack locked.
new_agent:
        movd    heading_parameters(r4), r1
        addd    heading_variables(r4), r1
        addd    heading_stack(r4), r1
        addr    @agent_state_bytes + kernel_stack_bytes + 4[r1:d], r1
        bsr     push_record
        probe   agent
        addd    agent_state_bytes, r3
        movd    r6, agent_creator(r3)
        addr    bytes_agent(r4), agent_ip(r3)
        addr    record_length(r2), agent_sp(r3)
        movd    heading_parameters(r4), r0
        addr    4(sp), r1
        movd    r3, r2
        movsd
        ret     0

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

# End ( -- )
        handler end
        lprd    sp, private_stack
        lock    stack_lock
        probe   end
        movqd   passive, agent_phase(r6)
1:      cmpqd   passive, agent_phase(r6)
        bne     2f
        cmpqd   0, agent_subagents(r6)
        bne     2f
        bsr     end_channels
        movqd   dead, agent_phase(r6)
        cmpqd   0, agent_creator(r6)
        beq     1b
        movd    agent_creator(r6), r6
        addqd   -1, agent_subagents(r6)
        br      1b
2:      bsr     pop_dead_records
        unlock  stack_lock
        br      select_successor

# Marks the internal channels of the agent r6 as dead. Changes r4.
end_channels:
        movd    agent_channels(r6), r4
1:      cmpqd   0, r4
        beq     2f
        lock    channel_lock(r4)
        movqd   dead, record_phase(r4)
        unlock  channel_lock(r4)
        movd    channel_link(r4), r4
        br      1b
2:      ret     0
