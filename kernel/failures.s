# Run-time failures. The first is recorded for the master to report; a lock may be held here, so
# neither side takes one.

# In a message, each % stands for the next of r1, r2 and r3 as a number.
        .macro  fail message
        addr    .Lmessage\@, r0
        br      record_failure
.Lmessage\@:
        .asciz  \message
        .endm

record_failure:
        lprd    sp, private_stack
        sbitib  0, failure_claimed
        bfs     1f
        movd    r0, failure_message
        movd    r1, failure_values
        movd    r2, failure_values + 4
        movd    r3, failure_values + 8
        movd    r6, failure_agent
        movd    r7, failure_ip
        probe   stop
        movqb   1, stop_signal
1:      cmpqb   0, stop_signal          # an exit wakes the master, so the record must be whole
        beq     1b
        br      exit_processor

# The bounds that Index and Range have as operands.
        .macro  load_bounds
        movd    8(r7), r2
        movd    4(r7), r3
        .endm

index_failure:
        movd    -4(sp), r1
        load_bounds
        fail    "index % is out of range %..%"

range_failure:
        movd    0(sp), r1
        load_bounds
        fail    "constructor value % is out of range %..%"

minus_failure:
        movd    0(sp), r1
        fail    "integer overflow in -(%)"

add_failure:
        movd    0(sp), r1
        movd    -4(sp), r2
        subd    r2, r1
        fail    "integer overflow in % + %"

subtract_failure:
        movd    0(sp), r1
        movd    -4(sp), r2
        addd    r2, r1
        fail    "integer overflow in % - %"

multiply_failure:
        movd    r3, r1
        fail    "integer overflow in % * %"

divide_failure:
        movd    0(sp), r1
        fail    "integer overflow in % div %"

modulo_failure:
        movd    0(sp), r1
        fail    "mod by a negative number in % mod %"

nil_failure:
        fail    "communication through a nil port: no channel has been created for it"

stack_failure:
        movd    stack_limit, r2
        subd    r3, r2
        fail    "program stack full: a record of % bytes does not fit in the % that are free"

output_direction_failure:
        fail    "wrong direction: this symbol of the system channel can only be input"

input_direction_failure:
        fail    "wrong direction: this symbol of the system channel can only be output"

write_failure:
        fail    "the output cannot be written"

read_failure:
        fail    "the input cannot be read"

exhausted_failure:
        fail    "input exhausted: there is nothing more to read"

# Adds the rest of a bad word of input to the r3 characters in `text`, and leaves it at the start
# of the input buffer, where the inspector can see it, with its length in r1.
longest_bad_word = 40
keep_bad_word:
        bsr     peek
1:      cmpd    r3, longest_bad_word
        bge     2f
        cmpqd   end_of_input, r0
        beq     2f
        cmpd    r0, ' '
        beq     2f
        checkd  r2, control_spaces, r0
        bfc     2f
        bsr     copy
        br      1b
2:      movd    r3, r0
        addr    text, r1
        addr    input_buffer, r2
        movsb
        movd    r3, r1
        ret     0

number_failure:
        bsr     keep_bad_word
        fail    "bad input: a number was expected"

long_number_failure:
        bsr     keep_bad_word
        fail    "bad input: a number has more than % characters"

large_integer_failure:
        bsr     keep_bad_word
        fail    "bad input: the number is too large for an integer"

large_real_failure:
        bsr     keep_bad_word
        fail    "bad input: the number is too large for a real"

# The handler of SIGFPE ( context code signal return -- ), entered with the registers as they were
# at the trap. An invalid operation can only be 0.0 / 0.0.
arithmetic_trap:
        cmpqd   fpe_real_overflow, 8(sp)
        beq     1f
        fail    "division by zero"
1:      cmpd    0(r7), code_to_integer
        beq     2f
        fail    "real overflow"
2:      fail    "integer overflow: the real is too large for integer(x)"

# The master's report: FILE:LINE: and the message.
report_failure:
        movd    program + program_lines, r4
1:      cmpd    line_bytes + line_address(r4), failure_ip
        bhi     2f
        addd    line_bytes, r4
        br      1b
2:      movd    line_file(r4), r2
        movd    r2, r3
3:      cmpqb   0, 0(r3)                # written as it is: a file's name may hold a %
        beq     4f
        addqd   1, r3
        br      3b
4:      bsr     report_span
        addr    place_text, r3
        addr    line_number(r4), r4
        bsr     report
        movd    failure_message, r3
        addr    failure_values, r4
        bsr     report
        addr    line_end_text, r3

# Writes the message at r3 to standard error, with the numbers at r4.
report: movd    r3, r2
1:      cmpqb   0, 0(r3)
        beq     report_span
        cmpb    0(r3), '%'
        beq     2f
        addqd   1, r3
        br      1b
2:      bsr     report_span
        umax    format_integer, $text, 0(r4)
        umax    write, standard_error, $text, r0
        addqd   4, r4
        addqd   1, r3
        br      report

# Writes the characters from r2 up to r3.
report_span:
        movd    r3, r0
        subd    r2, r0
        umax    write, standard_error, r2, r0
        ret     0

place_text:     .asciz  ":%: run-time failure: "
line_end_text:  .asciz  "\n"
