# The system channel (section 5), and its output procedures.
#
# A procedure runs on the private stack with the channel locked. It finds the message, or the
# variable to set, at r4. Output is not buffered, so its order holds among processors and nothing
# is lost when they are killed.

first_input_symbol = 5
string_length   = 80

system_procedures:
        .long   write_character, write_integer, write_real, write_string, write_line
        .long   read_character, read_integer, read_real, test_end, seek_end, read_clock

# These two take over from a command whose port r4 is not an ordinary channel. The agent's saved
# instruction counter says where it continues.
system_output:
        cmpqd   nil_port, r4
        beq     nil_failure
        cmpqd   first_input_symbol, 4(r7)
        ble     output_direction_failure
        addr    0(sp), r4
        addr    4(r4)[r0:d], agent_sp(r6)
        br      system_command

system_input:
        cmpqd   nil_port, r4
        beq     nil_failure
        cmpqd   first_input_symbol, 4(r7)
        bgt     input_direction_failure
        movd    0(sp), r4
        addr    8(sp), agent_sp(r6)

system_command:
        lprd    sp, private_stack
        lock    system_lock
        probe   system
        cmpqb   0, stop_signal          # nothing is written after another processor has failed
        bne     1f
        movd    4(r7), r0
        movd    system_procedures[r0:d], r0
        jsr     0(r0)
        unlock  system_lock
        br      continue_agent
1:      unlock  system_lock
        br      exit_processor
        wait_for system_lock

write_line:
        movb    '\n', text
        movqd   1, r0
        br      write_text

write_character:
        movb    0(r4), text
        movqd   1, r0
        br      write_text

write_integer:
        umax    format_integer, $text, 0(r4)
        br      write_text

write_real:
        umax    format_real, $text, 0(r4), 4(r4)
        br      write_text

write_string:
        movqd   0, r0
1:      movb    0(r4)[r0:d], r1
        cmpqb   0, r1
        beq     write_text
        movb    r1, text[r0:b]
        addqd   1, r0
        cmpd    r0, string_length
        blt     1b

# Writes the first r0 characters of `text`.
write_text:
        umax    write, standard_output, $text, r0
        bcs     write_failure
        ret     0

read_clock:
        movd    counter_address, r0
        movd    0(r0), r0
        subd    start_time, r0
        bicd    0x80000000, r0
        movd    r0, 0(r4)
        ret     0
