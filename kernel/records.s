# Record layouts. Every activation record begins with its phase and ends with its length in bytes.

record_phase    = 0
record_length   = -4                    # from the record's end
active          = 0
passive         = 1
dead            = 2

# An agent record: state, variables, expression stack, length. Pointers to an agent point at its
# variables, so that P-code offsets need not know the size of the state.
agent_state_bytes = 32
agent_phase     = -32
agent_creator   = -28
agent_subagents = -24
agent_channels  = -20
agent_next      = -16
agent_previous  = -12
agent_ip        = -8
agent_sp        = -4
kernel_stack_bytes = 8                  # what the kernel's own calls add to an expression stack

# A channel record: these, a pair of queues for each symbol, length.
channel_lock    = 4
channel_link    = 8
channel_queues  = 12
input_queue     = 0
output_queue    = 4
symbol_bytes    = 8

nil_port        = 0
console_port    = 1

# A ready queue. Its length counts the running agent too.
queue_head      = 0
queue_length    = 4
queue_lock      = 8
queue_ring      = 12                    # the next processor's queue
queue_bytes     = 16
most_processors = 64

# The operands of an agent procedure's heading, in words.
heading_parameters = 4
heading_variables  = 8
heading_stack      = 12

# The program as it is loaded: these three addresses, then the P-code and its line table.
program_initial_agent = 0
program_lines   = 4
program_end     = 8

# A line table entry. The last has the highest possible address.
line_address    = 0
line_file       = 4                     # points at the name, which ends in a zero byte
line_number     = 8
line_bytes      = 12
