# The master process, and the start of each Joyce processor (section 7).
#
# Its arguments are the number of processors and the program stack's size in bytes. The loader has
# placed the Joyce program at `program`. It exits with 0, or with `failed`.

failed          = 3

start:  movd    8(sp), r1
        bsr     parse_argument
        movd    r0, processors
        movd    12(sp), r1
        bsr     parse_argument

        # The two shared segments: the kernel's code; its data, the program and the program stack.
        movd    program + program_end, r1
        movd    r1, stack_bottom
        movd    r1, stack_top
        addd    r0, r1
        movd    r1, stack_limit
        umax    break, stack_limit
        bcs     out_of_memory
        umax    share, $kernel_start, kernel_end - kernel_start
        movd    stack_limit, r0
        subd    $shared_start, r0
        umax    share, $shared_start, r0

        umax    map_counter
        movd    r0, counter_address

        # An agent's expression stack has no room for a signal's frame.
        umax    sigstack, $signal_stack_record, 0
        umax    sigvec, sigfpe, $arithmetic_vector, 0
        sprd    sp, private_stack

        # The ready queues form a ring.
        addr    ready_queues, r5
        movd    processors, r0
1:      addr    queue_bytes(r5), queue_ring(r5)
        addd    queue_bytes, r5
        acbd    -1, r0, 1b
        addr    ready_queues, queue_ring - queue_bytes(r5)

        # r4 counts the processors, and each child inherits its index there and its queue in r5.
        addr    ready_queues, r5
        movqd   0, r4
2:      umax    fork
        bcs     out_of_memory_for_fork
        cmpqd   0, r1
        bne     start_processor
        movd    r0, process_ids[r4:d]
        .if     !single_queue
        movd    queue_ring(r5), r5
        .endif
        addqd   1, r4
        cmpd    r4, processors
        blt     2b

        umax    wait
        movd    r1, r5                  # not zero if the processor itself was struck down
        bsr     kill_processors
        cmpqd   0, failure_message
        beq     3f
        bsr     report_failure
        br      exit_failed
3:      cmpqd   0, r5
        bne     exit_failed
        umax    exit, 0

out_of_memory_for_fork:
        bsr     kill_processors
out_of_memory:
        addr    no_memory_text, r3
        bsr     report
exit_failed:
        umax    exit, failed

# Kills the first r4 processors, and waits until they are gone.
kill_processors:
        cmpqd   0, r4
        beq     1f
        addqd   -1, r4
        umax    kill, process_ids[r4:d], sigkill
        br      kill_processors
1:      umax    wait
        bcc     1b
        ret     0

# Returns in r0 the decimal number at r1.
parse_argument:
        movqd   0, r0
1:      movzbd  0(r1), r2
        checkd  r2, digits, r2
        bfs     2f
        muld    10, r0
        addd    r2, r0
        addqd   1, r1
        br      1b
2:      ret     0

# Processor 0 waits until all are up, and then activates the initial agent.
start_processor:
        lock    stack_lock
        addqd   1, processors_up
        unlock  stack_lock
        cmpqd   0, r4
        probe   before_idle
        bne     idle
        probe   idle
1:      cmpd    processors_up, processors
        bne     1b
        probe   busy
        movqd   0, r6
        movd    program + program_initial_agent, r7
        movd    r7, r4
        movqd   console_port, tos       # its parameter, if it has one
        bsr     new_agent
        unlock  stack_lock
        movd    counter_address, r0
        probe   start
        movd    0(r0), start_time
        bsr     resume
        probe   before_idle
        br      idle
        wait_for stack_lock

        .balign 4
arithmetic_vector:
        .long   arithmetic_trap, 0, 1   # handler, mask, use the signal stack
signal_stack_record:
        .long   signal_stack_top, 0
no_memory_text:
        .asciz  "joyce: there is not enough memory to start the processors\n"
