# The Joyce kernel, after sections 4 to 7 of Brinch Hansen's paper of 1989.
#
#   r7      the P-code operation being executed
#   r6      the running agent: the address of its variables
#   r5      this processor's ready queue
#   sp      the running agent's expression stack; for system calls, the processor's private stack
#   r0-r4   free for each operation
#
# Labels 8 and 9 belong to the lock macros. Locks are taken in this order: program stack, channel,
# ready queue, system channel.
#
# The build defines single_queue and interlocked_spin as 0 or 1.

# Names the next instruction for the inspector, which watches from outside. It adds no code.
        .macro  probe kind
probe_\kind\()_\@:
        .endm

        .include "records.s"
        .include "umax.s"
        .include "locks.s"

        .text
kernel_start:
        .include "interpreter.s"
        .include "scheduler.s"
        .include "stack.s"
        .include "agents.s"
        .include "channels.s"
        .include "system_channel.s"
        .include "system_input.s"
        .include "failures.s"
        .include "master.s"
kernel_end:

        .include "data.s"
